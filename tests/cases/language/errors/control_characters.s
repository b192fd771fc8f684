; The user's text cannot drive the terminal, whether it is escaped or raw.
;
; $ tr '~' '\033' < case.s > raw.s
; $ bcasm raw.s

.target wacc

.func main
    jmp `\e[2J`
    .error "\e[2J\u{202e}" ; ~[2J
    ret r0
.end
