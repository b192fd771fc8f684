; A directive that opens or closes nothing is misplaced.
;
; $ bcasm case.s

.target wacc

.func main
;=== a stray .else
    .else
;=== a stray .endif
    .endif
;=== a stray .endm
    .endm
;=== a stray .endr
    .endr
;=== a stray .if
    .if 1
;=== a stray .macro
    .macro m
;=== a stray .rept
    .rept 2
;===
    ret r0
.end
