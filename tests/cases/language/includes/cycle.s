; A file that includes itself gets one error.
;
; $ bcasm a.s

;--- a.s
.include "b.inc"

;--- b.inc
.include "./a.s"
