; A file with a syntax error is left alone, and other files are still formatted.
;
; $ cp a.s before
; $ bcasm fmt a.s b.s
; $ cmp a.s before
; $ cat b.s

;=== an open bracket
;--- a.s
.target wacc
.func main
const r0, (1
.end

;=== a malformed number
;--- a.s
.target wacc
.func main
const r0, 12abc
.end

;=== an open string in a conditional
;--- a.s
.target wacc
.func main
.if 1
ldstr r0, "open
.endif
.end

;=== an error in a macro
;--- a.s
.target wacc
.macro m
ret 1 2
.endm
.func main
m
.end

;=== a missing end
;--- a.s
.target wacc
.func main
ret r0

;=== an unknown directive
;--- a.s
.target wacc
.fnuc main
ret r0
.end

;=== an open macro
;--- a.s
  .macro m
ret r0

;=== no target
;--- a.s
.func no_target
ret r0,,
.end

;=== after a missing include
;--- a.s
.target wacc
.include "gone.inc"
.func main
ret r0,,
.end

;===
;--- b.s
.target wacc
.func main ; é😀
ret   r0
.end
