; Each way to write an integer.
;
; $ bcasm --run case.s

.target wacc

.func main
    const r0, 1_000 ; 1000
    println_int r0
    const r0, 0x7F ; 127
    println_int r0
    const r0, 0XfF ; 255
    println_int r0
    const r0, 0b1_01 ; 5
    println_int r0
    const r0, 0o17 ; 15
    println_int r0
    const r0, 010 ; 10
    println_int r0
    const r0, 'a' ; 97
    println_int r0
    const r0, '\n' ; 10
    println_int r0
    const r0, '\'' ; 39
    println_int r0
    const r0, 'é' ; 233
    println_int r0
    const r0, '\xff' ; 255
    println_int r0
    const r0, 0xffffffff ; -1
    println_int r0
    const r0, -2147483648 ; -2147483648
    println_int r0
    const r0, 0x1e+1 ; 31
    println_int r0
    const r0, 0
    ret r0
.end
