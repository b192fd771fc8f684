; An expression with no value is an error.
;
; $ bcasm case.s

.target wacc

.func main
    const r0, 1 / 0
    const r0, 1 % 0
    const r0, 1 << 128
    const r0, 1 >> -1
    const r0, 1 << 127
    const r0, (-1 << 127) / -1
    ret r0
.end
