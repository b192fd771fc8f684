; A string in Latin-1 is refused, with the cause.
;
; $ tr '~' '\351' < case.s > latin.s
; $ bcasm latin.s

.target wacc

.func main
    ldstr r0, "caf~"
    ret r0
.end
