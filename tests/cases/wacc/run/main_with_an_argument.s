; The entry function is given no arguments.
;
; $ bcasm --run case.s

.target wacc

.func main args=1
    ldarg r0, 0
    ret r0
.end
