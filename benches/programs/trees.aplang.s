; As a compiler emits it: trees.lua, put mechanically into the example compiler's style. Every
; operand goes through the stack, and every loop tests at its top.
.target aplang

.class Tree
    .field left: Tree
    .field right: Tree
.end

.method build(depth: i32) -> Tree
    .var t0, t1, t2
    load depth
    const 0
    cmp i32
    const 0: u8
    eq u8
    ifeq end.1
    new Tree
    store t0
    load t0
    return
end.1:
    load depth
    const 1
    sub i32
    call build
    store t1
    load depth
    const 1
    sub i32
    call build
    store t2
    new Tree
    store t0
    load t0
    load t1
    put Tree.left
    load t0
    load t2
    put Tree.right
    load t0
    return
.end

.method count(tree: Tree) -> i32
    load tree
    get Tree.left
    check Any
    not bool
    ifeq end.1
    const 1
    return
end.1:
    const 1
    load tree
    get Tree.left
    call count
    add i32
    load tree
    get Tree.right
    call count
    add i32
    return
.end

.method main()
    .var lasting, total, round
    const 14
    call build
    store lasting
    const 0
    store total
    const 1
    store round
while.1:
    load round
    const 40
    le i32
    ifeq end.2
    load total
    const 12
    call build
    call count
    add i32
    store total
    load round
    const 1
    add i32
    store round
    jump while.1
end.2:
    load total
    call println(i32)
    load lasting
    call count
    call println(i32)
.end
