; Each escape in a string.
;
; $ bcasm --run case.s

.target wacc

.func main
    ldstr r0, "a;\t\"\\\x41\101\u{e9}\u00e9"
    print_string r0
    const r0, 0
    ret r0
.end
