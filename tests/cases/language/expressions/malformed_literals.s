; A malformed literal is a syntax error.
;
; $ bcasm case.s

.target wacc

.func main
    const r0, 12ab
    const r0, 0x
    const r0, 'ab'
    ldstr r0, "\q"
    ldstr r0, "open
    ret r0
.end
