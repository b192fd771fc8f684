; A file that is included twice gets one error, which says so.
;
; $ bcasm case.s

.target wacc
.include "lib.inc"
;=== directly
.include "lib.inc"
;=== through another file, and by another path
.include "sub/other.inc"
;===

.func main
    ret r0
.end

;--- lib.inc
.equ A, 1
.macro m
.endm
.func f
    ret r0
.end

;--- sub/other.inc
.include "../lib.inc"
