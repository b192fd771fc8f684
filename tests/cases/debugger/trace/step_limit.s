; A step limit ends the trace at the last instruction that ran.
;
; $ bcasm --run case.s --trace --max-steps 1

.target wacc

.func main
    const r0, 3
    ret r0
.end
