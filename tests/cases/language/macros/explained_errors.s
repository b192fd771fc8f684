; The usual slips with macros are named for what they are.
;
; $ bcasm case.s

.target wacc

;=== used above its definition
.func main
    finish r0
.end
.macro finish register
    ret register
.endm
;=== closed by `.end`
.macro make name
    .func name
        ret r0
    .end
.end
make main
;=== not closed, in a function
.func main
    .rept 2
    ret r0
.end
;=== operands after the end
.macro finish
    ret r0
.endm finish
.func main
    .rept 1
    .endr 1, 2
    finish
.end
;=== an argument that is found to be wrong later
.macro go label
    jmp label
.endm
.func main
    go nowhere
.end
;=== an empty argument
.macro set register, value
    const register, value
.endm
.func main
    set r0,
    ret r0
.end
;=== a bad line in many rounds hides no other
.macro bad
    nonsense
.endm
.func main
    .rept 1000000
        bad
    .endr
    .rept 2000
        jmp nowhere
    .endr
    ret 5
.end
