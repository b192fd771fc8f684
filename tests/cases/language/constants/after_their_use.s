; A constant may be defined after its use, even a use in a condition.
;
; $ bcasm --run case.s

.target wacc

.func main
    const r0, A
    print_int r0
    ldstr r0, TEXT
    print_string r0
    .if A > 5
        print_int r1
    .endif
    .equ A, B * 2
    .equ B, 3
    .equ TEXT, "!"
    const r0, 0
    ret r0
.end
