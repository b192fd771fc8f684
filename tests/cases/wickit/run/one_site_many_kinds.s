; One instruction meets values of several kinds in turn, some of which override built-in properties.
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

.func use(target: {})
    load target
    getprop push
    iconst 5
    invoke
    load target
    getprop length
    show
    load target
    iconst 0
    index
    show
    return
.end

.func main()
    .var array, lookalike, overridden
    new
    invokecon Array
    store array

    new
    store lookalike
    load lookalike
    .lambda (n)
        this
        load n
        setprop length
        return
    .end
    setprop push
    load lookalike
    .lambda
        const "own index"
        vreturn
    .end
    setprop `operator[]`

    ; This array's `push` is bound to the first one.
    new
    iconst 1
    invokecon Array
    store overridden
    load overridden
    load array
    getprop push
    setprop push
    load overridden
    load lookalike
    getprop `operator[]`
    setprop `operator[]`

    .rept 2
        .for target, array, lookalike, overridden
            const use
            load target
            invoke
        .endr
    .endr
    return
.end
