; A macro may define a function.
;
; $ bcasm case.s
; $ bcasm dis case.waccc

.target wacc

.func main
    call r0, f, r0
    ret r0
.end

.macro make name, args
    .func name args=args
        ret r0
    .end
.endm

make f, 1
