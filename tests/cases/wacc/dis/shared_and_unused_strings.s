; A string gets a name if it is used twice or never.
;
; $ bcasm case.s
; $ bcasm dis case.waccc

.target wacc

.string s, "a\0b"
.string unused, ""

.func main
    ldstr r0, "x"
    ldstr r0, s
    ldstr r0, s
    ret r0
.end
