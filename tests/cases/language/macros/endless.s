; A definition that never ends gets one error.
;
; $ bcasm case.s

.target wacc

.func main
;=== two constants
    .equ A, B
    .equ B, A
    const r0, A
;=== two macros
    .macro m
        n
    .endm
    .macro n
        m
    .endm
    m
;=== a macro inside a conditional
    .macro m
        .if 1
            m
        .endif
    .endm
    m
;=== an argument that doubles
    .macro m a
        .if 1
            m (a, a)
        .endif
    .endm
    m 1
;=== nested repeats with a label
    .rept 100000
        .rept 1000
        a:
            jmp a
        .endr
    .endr
;=== a huge count
    .rept 1 << 60
        ret r0
    .endr
;=== nested repeats
    .rept 1000000
        .rept 100000000
            ret r0
        .endr
    .endr
;===
    ret r0
.end
