; A macro may use itself, and hold conditionals and repeats.
;
; $ bcasm --run case.s

.target wacc

.func main
    .macro down n
        .if n > 0
            .rept n
                const r0, n
                print_int r0
            .endr
            down n - 1
        .endif
    .endm
    down 3
    const r0, 0
    ret r0
.end
