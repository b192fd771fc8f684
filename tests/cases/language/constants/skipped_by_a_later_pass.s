; A constant that a later pass skips is not used.
;
; $ bcasm case.s

.target wacc

.func main
    const r0, B
    .if LATE
        .equ A, 1
    .endif
    .ifndef A
        .equ B, 2
    .endif
    .equ LATE, 1
    ret r0
.end
