; Dividing the least integer by -1 is defined.
;
; $ bcasm --run case.s

.target wacc

.func main
    const r0, -1 << 31
    const r1, -1
    div r2, r0, r1
    println_int r2
    mod r2, r0, r1
    print_int r2
    const r0, 0
    ret r0
.end
