; Labels are private to each expansion.
;
; $ bcasm --run case.s

.target wacc

.func main
;=== a macro
    .macro skip to
        jmp over
        print_int r0
    over:
        jmp to
    .endm
    skip over
    print_int r0
over:
    skip end
end:
    print_bool r0
;=== a repeat
    .rept 3, i
        jmp a
    a:
        const r0, i
        print_int r0
    .endr
    const r0, 0
;===
    ret r0
.end
