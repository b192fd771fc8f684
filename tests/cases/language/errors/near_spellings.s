; A near spelling is suggested.
;
; $ bcasm case.s

.target wacc

.func main
    .equ SIZE, 1
    println_itn r0
again:
    jmp agian
    call r0, Main
    const r0, SIEZ
    ret r0
.end
