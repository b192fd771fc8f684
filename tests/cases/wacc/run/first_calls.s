; A function's first call, at which it is translated, is like any other.
;
; $ bcasm --run case.s
; $ bcasm --run case.s --max-steps 4
; $ bcasm --run case.s --max-depth 2

.target wacc

.class Counter
    .method last_of
.end

.func main
    newobj r0, Counter
    const r1, 7
    const r2, 9
    vcall r3, Counter.last_of, r0, r1, r1, r1, r2
    println_int r3
    vcall r3, Counter.last_of, r0, r2, r2, r2, r1
    println_int r3

    ; This call was translated before its callee, which another call has reached since.
    call r3, share, r0
    ret r3
.end

.func Counter.last_of args=5
    ldarg r0, 4
    call r0, share, r0
    ret r0
.end

; Divides 63 by one less than its argument.
.func share args=1
    ldarg r0, 0
    const r1, 1
    sub r0, r0, r1
    const r1, 63
    div r0, r1, r0
    ret r0
.end
