; Dividing by a power of two rounds toward zero like any division, in the common type.
;
; $ bcasm --run case.s

.target wickit

; Prints the quotient, the remainder, and whether the quotient is an `Int`.
.macro divide push_dividend, push_divisor
    push_dividend
    store 0
    const host.println
    const ""
    .for operator, div, mod
        load 0
        push_divisor
        operator
        add
        const " "
        add
    .endr
    load 0
    push_divisor
    div
    satisfies Int
    add
    invoke
.endm

.func main()
    divide iconst 7, iconst 4
    divide iconst -7, iconst 4
    divide iconst 7, iconst 1
    divide iconst 7, lconst 4
    divide lconst -9, iconst 2
    divide iconst -1, uconst 2
    divide const 7.0, iconst 2
    return
.end
