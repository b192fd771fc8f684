; In a format with no generic types, `<` is a comparison.
;
; $ bcasm fmt - < messy.s > tidy.s
; $ cat tidy.s
; $ bcasm fmt --check - < tidy.s

;--- messy.s
.target wacc
op a<b,c
