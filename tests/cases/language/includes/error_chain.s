; An error shows the chain of includes, repeats and macros that led to it.
;
; $ bcasm case.s

.target wacc

.func main
    .include "b.inc"
    ret r0
.end

;--- b.inc
.macro m
    add r0
.endm

.rept 2
    m
.endr
