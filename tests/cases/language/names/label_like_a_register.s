; A label may be called `r1`, but a register is no integer.
;
; $ bcasm --run case.s

.target wacc

.func main
;=== a label
    const r1, 1
    jnz r1, r1
    print_int r1
r1:
    print_bool r1
;=== a register as an integer
    const r0, r1
;===
    ret r0
.end
