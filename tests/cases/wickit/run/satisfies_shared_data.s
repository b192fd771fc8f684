; Shared data is tested in linear time. Each of 5,000 objects points twice at the one before, so
; there are 2^5000 paths.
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

.contract Both
    .prop next: Both?
    .prop other: Both?
.end

.func main()
    iconst 5000
    store 0
again:
    new
    dup
    load 1
    setprop next
    dup
    load 1
    setprop other
    store 1
    load 0
    dec
    dup
    store 0
    iconst 0
    grt
    gotoif again
    load 1
    satisfies Both
    show ; true
    return
.end
