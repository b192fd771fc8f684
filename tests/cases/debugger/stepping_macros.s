; `next` steps over a macro and `step` into it. A change of file is named.
;
; $ bcasm debug case.s < commands 2>&1

.target wacc
.include "lib.inc"

.func main
    twice 1
    twice 2
    show 3
    ret r0
.end

;--- lib.inc
.macro show n
    const r0, n
    println_int r0
.endm
.macro twice n
    .private kept
    .var kept
    show n
    stvar r0, kept
    show n * 10
.endm

;--- commands
start
next
step
step
backtrace
next
next
next
next
list
step 3
break case.s:10
break lib.inc:10
run
continue
stepi
