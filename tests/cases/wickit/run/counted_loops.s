; A counter of any type goes through the same values, and wraps where its type does.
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

; Prints the counter at the end, and the number of rounds.
.macro count push_first, push_stride, compare, push_limit
    .private round
    push_first
    store 0
    iconst 0
    store 1
round:
    load 1
    inc
    store 1
    load 0
    push_stride
    add
    store 0
    load 0
    push_limit
    compare
    gotoif round
    const ""
    load 0
    add
    const " after "
    add
    load 1
    add
    show
.endm

.func main()
    count iconst 0, iconst 3, lst, iconst 10
    count iconst 10, iconst -5, gte, iconst 0
    count const 2147483645, iconst 1, grt, iconst 0
    count lconst 0, const 1000000000, lte, const 3000000000: Long
    count const 2147483646, lconst 1, lst, const 2147483649: Long
    count ubconst 250, ubconst 2, neq, iconst 0
    count const 0.5, iconst 1, lst, iconst 3
    count iconst 0, iconst 1, lst, const 2.5
    count iconst 0, iconst 1, lst, load 0
    return
.end
