; Targets and word sizes do not mix.
;
; $ bcasm a.s b.s

;=== targets
;--- a.s
.target wacc

;--- b.s
.target wickit

;=== word sizes
;--- a.s
.target wibble word_size=32

;--- b.s
.target wibble
