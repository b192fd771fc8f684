; A file cannot hold an open import.
;
; $ bcasm --partial case.s

.target wacc

.func main
    call r0, f
    ret r0
.end
