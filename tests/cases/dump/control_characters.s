; Text from the file cannot drive the terminal.
;
; $ bcasm case.s
; $ bcasm dump case.waccc

.target wacc

.func main
    ldstr r0, "\x1b[2J"
    ret r0
.end
