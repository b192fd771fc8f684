; An input that cannot run is refused, and so is standard input.
;
; $ bcasm debug case.s
; $ bcasm debug -

.target wacc

.func main
    call r0, other
    ret r0
.end
