; Arithmetic is defined at its edges.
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

.func main()
    const -2147483648
    iconst -1
    div
    show ; -2147483648

    const -2147483648
    iconst -1
    mod
    show ; 0

    const -1 << 63: Long
    lconst -1
    div
    show ; -9223372036854775808

    const 2147483647
    inc
    show ; -2147483648

    iconst -7
    iconst 2
    mod
    show ; -1

    iconst 1
    iconst 33
    shl
    show ; 2

    bconst -128
    lconst -1
    shr
    show ; -1

    ubconst 128
    iconst 15
    shr
    show ; 1

    bconst -1
    ubconst 0
    add
    show ; 255

    iconst -1
    uconst 1
    lst
    show ; true

    ubconst 200
    const 100.5
    addeq
    show ; 255

    ubconst 200
    iconst 100
    addeq
    show ; 44

    const 1.0
    iconst 0
    div
    show ; inf

    const nan
    dup
    neq
    show ; true

    const nan
    dup
    refequ
    show ; true

    const nan
    getprop toInt
    invoke
    show ; 0

    const 0.0
    neg
    show ; -0.0

    const 1e21
    show ; 1000000000000000000000.0

    const 0.1: Float
    const 0.2: Float
    add
    show ; 0.3

    iconst 1
    lconst 1
    refequ
    show ; false

    iconst 1
    null
    equ
    show ; false

    chconst 0xffff
    inc
    getprop toInt
    invoke
    show ; 0
    return
.end
