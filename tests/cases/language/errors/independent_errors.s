; Independent errors come in one run, in order.
;
; $ bcasm case.s

.target wacc

.func main
    ad r0, r0, r0
    const r0, (1
    jmp nowhere
    call r0, nothing
    const r0, NONE
    getfield r0, r0, C.y
    ret r0
.end

.class C
    .field x
.end
