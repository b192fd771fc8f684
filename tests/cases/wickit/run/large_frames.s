; A function may have more locals, and a deeper stack, than a byte can count.
;
; $ bcasm --run case.s

.target wickit

; Prints the only value on the stack.
.macro show
    store 9
    const host.println
    load 9
    invoke
.endm

.func twice(n: Int) -> Int
    load n
    dup
    add
    vreturn
.end

.func main()
    .var object, round
    new
    store object
    load object
    iconst 7
    setprop seven
    load object
    .lambda (n)
        ; Local 300 starts as `null` in every call.
        load 300
        show
        const twice
        load n
        invoke
        this
        getprop seven
        add
        store 300
        new
        .rept 300
            load 300
        .endr
        invokecon Array
        iconst 299
        index
        vreturn
    .end
    setprop work

    iconst 0
    store round
again:
    load object
    getprop work
    load round
    invoke
    show
    load round
    inc
    dup
    store round
    iconst 3
    lst
    gotoif again
    return
.end
