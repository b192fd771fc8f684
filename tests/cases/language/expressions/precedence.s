; Operators have the precedence of C.
;
; $ bcasm --run case.s

.target wacc

.func main
    const r0, 1 + 2 * 3 ; 7
    println_int r0
    const r0, (1 + 2) * 3 ; 9
    println_int r0
    const r0, 10 - 3 - 2 ; 5
    println_int r0
    const r0, -7 / 2 ; -3
    println_int r0
    const r0, -7 % 2 ; -1
    println_int r0
    const r0, 1 << 2 + 1 ; 8
    println_int r0
    const r0, -8 >> 1 ; -4
    println_int r0
    const r0, 1 | 2 ^ 3 & 4 ; 3
    println_int r0
    const r0, 1 & 2 == 2 ; 1
    println_int r0
    const r0, 1 < 2 == 2 >= 2 ; 1
    println_int r0
    const r0, !0 + ~0 ; 0
    println_int r0
    const r0, - -3 ; 3
    println_int r0
    const r0, 1 || 0 && 0 ; 1
    println_int r0
    const r0, 0 ? 1 : 0 ? 2 : 3 ; 3
    println_int r0
    const r0, 1?2:3 ; 2
    println_int r0
    const r0, 0 && 1 / 0 ; 0
    println_int r0
    const r0, 1 ? 5 : 1 / 0 ; 5
    println_int r0
    const r0, "a" != "b" ; 1
    println_int r0
    const r0, (1 << 100) >> 98 ; 4
    println_int r0
    const r0, 0
    ret r0
.end
