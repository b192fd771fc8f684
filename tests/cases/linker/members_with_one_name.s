; The order of references does not change which members are linked. Each function prints the number
; of the member that holds it.
;
; $ bcasm ar one.s two.s three.s four.s -o lib.bca
; $ bcasm --run ab.s lib.bca
; $ bcasm --run ba.s lib.bca

;--- says.s
.target wacc

.macro says name, number
    .func name
        const r0, number
        println_int r0
        ret r0
    .end
.endm

.macro calls name, callee
    .func name
        call r0, callee
        ret r0
    .end
.endm

;--- ab.s
.target wacc

.func main
    call r0, a
    call r0, b
    const r0, 0
    ret r0
.end

;--- ba.s
.target wacc

.func unused
    call r0, b
    ret r0
.end

.func main
    call r0, a
    call r0, b
    const r0, 0
    ret r0
.end

;=== the only member with one name supplies the other too
;--- one.s
.include "says.s"
says a, 1
;--- two.s
.include "says.s"
says a, 2
says b, 2
;--- three.s
.include "says.s"
;--- four.s
.include "says.s"

;=== among several, the first wins
;--- one.s
.include "says.s"
says a, 1
;--- two.s
.include "says.s"
says a, 2
;--- three.s
.include "says.s"
says b, 3
;--- four.s
.include "says.s"
says b, 4

;=== the first for one name supplies an earlier member's too
;--- one.s
.include "says.s"
says a, 1
;--- two.s
.include "says.s"
says a, 2
says b, 2
;--- three.s
.include "says.s"
says b, 3
;--- four.s
.include "says.s"

;=== a choice that cannot link is taken back
;--- one.s
.include "says.s"
calls a, missing
calls helper, c
;--- two.s
.include "says.s"
calls b, d
;--- three.s
.include "says.s"
says b, 3
says c, 3
;--- four.s
.include "says.s"
says a, 4
says d, 4

;=== a later member is no stand-in for a first one that cannot link
;--- one.s
.include "says.s"
calls a, missing
;--- two.s
.include "says.s"
says a, 2
;--- three.s
.include "says.s"
says b, 3
;--- four.s
.include "says.s"
