; A jump or a label is told that E# has no branches.
;
; $ bcasm case.s

.target esharp

.func main
;=== jmp
    jmp 3
;=== goto
    GOTO x
;=== a label
    nop
again:
    nop
;===
    ret
.end
