; As a compiler emits it: lists.lua, put mechanically into the example compiler's style. Every
; argument goes through a local, and every loop tests at its top.
.target wickit

.template Node
    .constructor (value: Int, next: Node?)
        this
        load value
        setprop value
        this
        load next
        setprop next
        return
    .end
.end

.func insert(list: Node, value: Int)
    .var after
    load list
    getprop next
    store after
while.1:
    load after
    null
    refneq
    gotoif true.3
    iconst 0
    goto end.4
true.3:
    iconst 1
end.4:
    iconst 0
    equ
    gotoif end.2
    load after
    getprop value
    load value
    lst
    gotoif true.5
    iconst 0
    goto end.6
true.5:
    iconst 1
end.6:
    iconst 0
    equ
    gotoif end.2
    load after
    store list
    load list
    getprop next
    store after
    goto while.1
end.2:
    load list
    store 3
    load value
    store 4
    load after
    store 5
    new
    load 4
    load 5
    invokecon Node
    store 4
    load 3
    load 4
    setprop next
    return
.end

.func reverse_and_increment(list: Node?) -> Node?
    .var result
    null
    store result
while.1:
    load list
    null
    refneq
    gotoif true.3
    iconst 0
    goto end.4
true.3:
    iconst 1
end.4:
    iconst 0
    equ
    gotoif end.2
    load list
    getprop value
    const 1
    add
    store 2
    load result
    store 3
    new
    load 2
    load 3
    invokecon Node
    store result
    load list
    getprop next
    store list
    goto while.1
end.2:
    load result
    vreturn
.end

.func main()
    .var seed, digest, round, list, i
    const 1
    store seed
    const 0
    store digest
    const 0
    store round
while.1:
    load round
    const 60
    lst
    gotoif true.3
    iconst 0
    goto end.4
true.3:
    iconst 1
end.4:
    iconst 0
    equ
    gotoif end.2
    const -1
    store 5
    null
    store 6
    new
    load 5
    load 6
    invokecon Node
    store list
    const 0
    store i
while.5:
    load i
    const 300
    lst
    gotoif true.7
    iconst 0
    goto end.8
true.7:
    iconst 1
end.8:
    iconst 0
    equ
    gotoif end.6
    load seed
    const 75
    mul
    const 74
    add
    const 65537
    mod
    store seed
    load list
    store 5
    load seed
    store 6
    const insert
    load 5
    load 6
    invoke
    load i
    const 1
    add
    store i
    goto while.5
end.6:
    const 0
    store i
while.9:
    load i
    const 40
    lst
    gotoif true.11
    iconst 0
    goto end.12
true.11:
    iconst 1
end.12:
    iconst 0
    equ
    gotoif end.10
    load list
    store 5
    const reverse_and_increment
    load 5
    invoke
    store list
    load i
    const 1
    add
    store i
    goto while.9
end.10:
while.13:
    load list
    null
    refneq
    gotoif true.15
    iconst 0
    goto end.16
true.15:
    iconst 1
end.16:
    iconst 0
    equ
    gotoif end.14
    load digest
    const 31
    mul
    load list
    getprop value
    add
    const 1000003
    mod
    store digest
    load list
    getprop next
    store list
    goto while.13
end.14:
    load round
    const 1
    add
    store round
    goto while.1
end.2:
    load digest
    store 5
    const host.println
    load 5
    invoke
    return
.end
