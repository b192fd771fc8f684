; A function is bound to its object once, and takes any number of arguments.
;
; $ bcasm --run case.s

.target wickit

; Prints the value on the stack, which must be empty before a call.
.macro show
    store 99
    const host.println
    load 99
    invoke
.endm

.func own()
    this
    getprop n
    vreturn
.end

.func second(Int, Int)
    load 1
    vreturn
.end

.func main()
    new
    dup
    iconst 5
    setprop n
    dup
    const own
    setprop get
    store 0
    load 0
    getprop get
    invoke
    show ; 5

    new
    dup
    load 0
    getprop get
    setprop call
    invoke
    show ; 5

    load 0
    const own
    setprop call
    load 0
    invoke
    show ; 5

    load 0
    getprop get
    load 0
    getprop call
    refequ
    show ; true

    load 0
    getprop get
    const own
    refequ
    show ; false

    iconst 1
    getprop toString
    iconst 1
    getprop toString
    refequ
    show ; true

    const own
    getprop call
    const .
    getprop own
    refequ
    show ; true

    const second
    iconst 1
    invoke
    show ; null

    const second
    iconst 1
    iconst 2
    iconst 3
    invoke
    show ; 2

    const .
    getprop host
    getprop parseLong
    const "-12"
    invoke
    show ; -12

    const host.parseLong
    const "+1"
    invoke
    show ; null
    return
.end
