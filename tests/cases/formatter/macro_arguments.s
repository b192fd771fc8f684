; Formatting does not change what a macro makes of its arguments, even in a file that does not show
; the macro.
;
; $ bcasm --run case.s
; $ bcasm fmt --target wacc uses.inc && cat uses.inc
; $ bcasm --run case.s

.target wacc

.macro quote items...
    const r0, count(items...)
    print_int r0
    ldstr r0, ": \{items...}"
    println_string r0
.endm

.func main
    .include "uses.inc"
    ret r0
.end

;--- uses.inc
quote 1+2*-3
quote f( a,b ),[ x ]
quote a<b
quote a<2, a>(1)
quote Pair<Int,Box<Int?>>
quote a ? 1:2
quote key = 1, x:Int=2
quote "one","two"
