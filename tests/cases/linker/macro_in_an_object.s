; A link error in an object shows the macro that it came from.
;
; $ bcasm -c case.s
; $ bcasm case.bco

.target wacc

.func main
    .macro m
        call r0, gone
    .endm
    m
    ret r0
.end
