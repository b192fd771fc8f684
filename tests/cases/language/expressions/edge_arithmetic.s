; Dividing the least integer by -1 is defined.
;
; $ bcasm --run case.s

.target wacc

.func main
    const r0, -2147483648 / -1 == 1 << 31 ; 1
    println_int r0
    const r0, -9223372036854775808 % -1 ; 0
    println_int r0
    const r0, 0
    ret r0
.end
