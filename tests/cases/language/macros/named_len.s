; A parameter, a counter or an alias that is called `len` does not hide the function.
;
; $ bcasm --run case.s

.target wacc
.equ N, 30

.macro show value
    const r0, value
    println_int r0
.endm

.macro sum len
    const r0, len + len("ab")
    println_int r0
.endm

.func main
    sum 10
    sum 10 + 10
    sum N
    .rept 1, len
        show len + len("abc")
    .endr
    .alias len, r1
    const len, len("abcd")
    println_int r1
    ret r0
.end
