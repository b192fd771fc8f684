; A value that does not fit is an error.
;
; $ bcasm case.s

.target wacc

.func main
    const r0, 1 << 32
    const r0, -2147483649
    .byte 256
    ldvar r0, -1
    ret r65536
    ret r0
.end
