; No word is reserved, and any bytes can be a name.
;
; $ bcasm --run case.s

.target wacc

.func main
    jmp ret
    print_int r0
ret:
    JMP `a b;\xff`
`a b;\xff`:
    jmp .L1
.L1:
    jmp café
café:
    Print_Bool R0
    ret r0
.end
