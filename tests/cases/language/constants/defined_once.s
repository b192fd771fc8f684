; A constant is defined once, and cannot decide its own value.
;
; $ bcasm case.s

.target wacc

.func main
;=== twice
    .equ A, 1
    .equ A, 1
;=== by its own value
    .if A
        .equ A, 0
    .else
        .equ A, 1
    .endif
;===
    ret r0
.end
