; An argument keeps its meaning inside an expression, and none may be missing.
;
; $ bcasm --run case.s

.target wacc

.func main
    .macro show reg, n
        const reg, n * 2
        print_int reg
    .endm
;=== expressions
    show r3, 1 + 2
    show r1, -4
;=== a missing argument
    show r3
;===
    ret r0
.end
