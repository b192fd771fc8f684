; Arithmetic is defined at the edges of a 64-bit word.
;
; $ bcasm --run case.s
; $ bcasm --run case.s -D FROM_A_LOCAL

.target wibble word_size=64

; The fast VM treats a constant operand apart, so the second comes both ways.
.macro load_second value
    ld value
    .ifdef FROM_A_LOCAL
        stl 0
        ldl 0
    .endif
.endm

.func main
;=== the least integer by -1
    ld -9223372036854775808
    load_second -1
    binary div
    retn 1
;=== the remainder of that
    ld -9223372036854775808
    load_second -1
    binary mod
    retn 1
;=== a zero divisor
    ld 1
    load_second 0
    binary div
    retn 1
;=== a zero modulus
    ld 1
    load_second 0
    binary mod
    retn 1
;=== results
    ld -7
    load_second 2
    binary div ; -3

    ld -7
    load_second 2
    binary mod ; -1

    ld -9223372036854775808
    load_second 1
    binary sub ; 9223372036854775807

    ld 0
    load_second -9223372036854775808
    binary sub ; -9223372036854775808

    ld -9223372036854775808
    load_second -1
    binary mul ; -9223372036854775808

    ld 1
    load_second 65
    binary lsl ; 2

    ld 1
    load_second -1
    binary lsl ; -9223372036854775808

    ld -1
    load_second 1
    binary lsr ; 9223372036854775807

    ld -1
    load_second 64
    binary lsr ; -1

    ld -9223372036854775808
    load_second 63
    binary asr ; -1

    retn 10
;===
.end
