; A file with no target is indented by the words that it uses.
;
; $ bcasm fmt - < messy.s > tidy.s
; $ cat tidy.s
; $ bcasm fmt --check - < tidy.s

;--- messy.s
.class A
.field x
.method m
.end

.func f
println_int r0
.end
