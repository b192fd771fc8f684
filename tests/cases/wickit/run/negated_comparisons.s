; With NaN, "not less" is not "greater or equal". A constant on the left changes nothing.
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

.macro unless push_left, compare, push_right
    .private fails, done
    push_left
    push_right
    compare
    lnot
    gotoif fails
    const "holds"
    goto done
fails:
    const "fails"
done:
    show
.endm

.func main()
    .var nan, two
    const 0.0
    dup
    div
    store nan
    uconst 2
    store two
    unless load nan, lst, iconst 1
    unless load nan, gte, iconst 1
    unless iconst 1, lte, load nan
    unless load nan, neq, load nan
    unless iconst -1, lst, load two
    unless iconst 2, grt, load two
    unless iconst 2, gte, load two
    return
.end
