; A binary is refused.
;
; $ bcasm case.s
; $ bcasm fmt case.waccc

.target wacc

.func main
    ret r0
.end
