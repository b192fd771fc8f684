; An error that is not one of syntax does not stop the formatter.
;
; $ bcasm fmt - < messy.s > tidy.s
; $ cat tidy.s
; $ bcasm fmt --check - < tidy.s

;--- messy.s
.target wacc
.func main
jmp nowhere
what
.end
