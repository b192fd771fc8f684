; Comments stay lined up.
;
; $ bcasm fmt - < messy.s > tidy.s
; $ cat tidy.s
; $ bcasm fmt --check - < tidy.s

;--- messy.s
.target wacc
.func main;entry 	
const r0,100  ; one
ret r0        ; two
              ; more
.end
