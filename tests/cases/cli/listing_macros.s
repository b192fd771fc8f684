; The listing and the trace show each use of a macro, and the operands that it gave.
;
; $ bcasm case.s --listing -
; $ bcasm --run --trace case.s 2>&1

.target wacc

.macro show n
    const r0, n
    println_int r0 ; no parameter here
.endm

.macro both a, b
    show a
    show b + 1
.endm

.func main
    show 1
    both 2, 3
    ret r0
.end
