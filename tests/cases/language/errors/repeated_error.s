; A line that is repeated gets its error once.
;
; $ bcasm case.s

.target wacc

.func main
    .rept 10000000
        nonsense
    .endr
    ret r0
.end
