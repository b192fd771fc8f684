; The last register and the last variable work.
;
; $ bcasm --run case.s

.target wacc

.func main
    const r65534, 5
    stvar r65534, 65534
    ldvar r0, 65534
    print_int r0
    ret r0
.end
