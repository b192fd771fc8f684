; Defaults, lists, `.for`, `.private`, `.alias` and placeholders are laid out. An instruction
; that is an argument keeps the space after its mnemonic.
;
; $ bcasm fmt - < a.s

;--- a.s
.target wickit
.macro m a,b = 1,rest...
.private x,y
.alias z,Pair<Int,Int>
.for item,1+2,Pair<Int,Int>,rest...
const count( rest... )
.endr
.endm
;=== without a placeholder
m 1+2,3
;=== with one
.equ N,1
.func `f\{N}`( )
const "\{N}"+"!"
m 1+2,3
m 1 ,  a  +  b
m const -1,const (1+2),add - 1
.end
