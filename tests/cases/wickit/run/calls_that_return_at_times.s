; The code after a call runs with or without its result, until it needs one that is not there.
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

.func odd_only(n: Int)
    load n
    iconst 1
    and
    iconst 0
    equ
    gotoif even
    load n
    vreturn
even:
    return
.end

.func relay(n: Int) -> Int
    const odd_only
    load n
    invoke
    load n
    iconst 4
    equ
    gotoif needs_result
    load n
    iconst 10
    mul
    vreturn
needs_result:
    vreturn
.end

.func main()
    .var n
    iconst 0
    store n
again:
    const relay
    load n
    invoke
    show
    load n
    inc
    store n
    goto again
.end
