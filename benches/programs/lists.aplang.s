; As a person writes it: lists.lua, with registers as operands and results kept on the stack.
.target aplang

.global null: Node

.class Node
    .field value: i32
    .field next: Node
.end

.method node(value: i32, next: Node) -> Node
    new Node
    dup
    put Node.value, value
    dup
    put Node.next, next
    return
.end

; Puts a value into a sorted list, whose first node holds a value below all others.
.method insert(list: Node, value: i32)
    .var after
search:
    load list
    get after, Node.next
    load after
    check Any
    ifeq found
    load after
    get Node.value
    lt i32, stack, value
    ifeq found
    load after
    store list
    jump search
found:
    load list
    load value
    load after
    call node
    put Node.next
.end

; Returns a new list in the opposite order, with every value one greater.
.method reverse_and_increment(list: Node) -> Node
    .var result
    get result, null
    jump test
next:
    load list
    get Node.value
    const 1
    add i32
    load result
    call node
    store result
    load list
    get list, Node.next
test:
    load list
    check Any
    ifne next
    return result
.end

.method main()
    .var seed, digest, rounds, list, left
    const seed, 1
    const digest, 0
    const rounds, 60
round:
    const -1
    get null
    call node
    store list

    const left, 300
fill:
    const 75
    mul i32, seed, stack
    const 74
    add i32
    const 65537
    rem i32, seed, stack, stack
    load list
    load seed
    call insert
    const 1
    sub i32, left, left, stack
    load left
    ifgt fill

    const left, 40
reverse:
    load list
    call reverse_and_increment
    store list
    const 1
    sub i32, left, left, stack
    load left
    ifgt reverse

sum:
    const 31
    mul i32, digest, stack
    load list
    get Node.value
    add i32
    const 1000003
    rem i32, digest, stack, stack
    load list
    get list, Node.next
    load list
    check Any
    ifne sum

    const 1
    sub i32, rounds, rounds, stack
    load rounds
    ifgt round

    load digest
    call println(i32)
.end
