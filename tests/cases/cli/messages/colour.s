; Messages in a pipe have no colour unless it is asked for, which overrules `NO_COLOR`. The second
; command counts lines with an escape character.
;
; $ bcasm case.s
; $ NO_COLOR=1 bcasm case.s --color always 2>&1 | head -n 1 | grep -c "$(printf '\033')"

.target wacc

.func main
    jmp nowhere
    ret r0
.end
