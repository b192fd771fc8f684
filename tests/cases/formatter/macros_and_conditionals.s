; Macros and conditionals may hold anything, even half a block.
;
; $ bcasm fmt - < messy.s > tidy.s
; $ cat tidy.s
; $ bcasm fmt --check - < tidy.s
; $ bcasm tidy.s

;--- messy.s
.target wacc
.macro begin name
.func name
.endm
.macro finish
.end
.endm
.macro apply operator
const r0, 7 operator  2
.endm
.if 0
It's   not code: 1 2 3
.func other args=1
.else
.func other
.endif
apply *
.rept 2, n
again:
jnz r0, again
.endr
ret r0
.end

begin main
ret r0
finish
