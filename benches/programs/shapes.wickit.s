; As a compiler emits it: shapes.lua, put mechanically into the example compiler's style. Every
; argument goes through a local, and every loop tests at its top.
.target wickit

.template Rectangle
    .constructor (next: {}?, width: Int, height: Int)
        this
        load next
        setprop next
        this
        load width
        setprop width
        this
        load height
        setprop height
        .method area
            this
            getprop width
            this
            getprop height
            mul
            vreturn
        .end
        .method grow
            this
            this
            getprop width
            const 100
            mod
            const 1
            add
            setprop width
            return
        .end
        return
    .end
.end

.template Triangle
    .constructor (next: {}?, width: Int, height: Int)
        this
        load next
        setprop next
        this
        load width
        setprop width
        this
        load height
        setprop height
        .method area
            this
            getprop width
            this
            getprop height
            mul
            const 2
            div
            vreturn
        .end
        .method grow
            this
            this
            getprop height
            const 50
            mod
            const 2
            add
            setprop height
            return
        .end
        return
    .end
.end

.template Square
    .constructor (next: {}?, width: Int, height: Int)
        this
        load next
        setprop next
        this
        load width
        setprop width
        this
        load height
        setprop height
        .method area
            this
            getprop width
            this
            getprop width
            mul
            vreturn
        .end
        .method grow
            this
            this
            getprop width
            const 30
            mod
            const 3
            add
            setprop width
            return
        .end
        return
    .end
.end

.func main()
    .var first, i, total, round, shape
    null
    store first
    const 1
    store i
while.1:
    load i
    const 100
    lte
    gotoif true.3
    iconst 0
    goto end.4
true.3:
    iconst 1
end.4:
    iconst 0
    equ
    gotoif end.2
    load first
    store 5
    load i
    store 6
    load i
    const 1
    add
    store 7
    new
    load 5
    load 6
    load 7
    invokecon Rectangle
    store first
    load first
    store 5
    load i
    store 6
    load i
    const 1
    add
    store 7
    new
    load 5
    load 6
    load 7
    invokecon Triangle
    store first
    load first
    store 5
    load i
    store 6
    load i
    const 1
    add
    store 7
    new
    load 5
    load 6
    load 7
    invokecon Square
    store first
    load i
    const 1
    add
    store i
    goto while.1
end.2:
    const 0
    store total
    const 0
    store round
while.5:
    load round
    const 3000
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
    load first
    store shape
while.9:
    load shape
    null
    refneq
    gotoif true.11
    iconst 0
    goto end.12
true.11:
    iconst 1
end.12:
    iconst 0
    equ
    gotoif end.10
    load shape
    store 5
    load 5
    getprop grow
    invoke
    load total
    store 5
    load shape
    store 6
    load 6
    getprop area
    invoke
    store 6
    load 5
    load 6
    add
    const 1000003
    mod
    store total
    load shape
    getprop next
    store shape
    goto while.9
end.10:
    load round
    const 1
    add
    store round
    goto while.5
end.6:
    load total
    store 5
    const host.println
    load 5
    invoke
    return
.end
