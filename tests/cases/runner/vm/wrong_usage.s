; A command that is empty or badly quoted is wrong usage.
;
; $ bcasm test --vm "" case.s
; $ bcasm test --vm "vm 'open" case.s

.target wacc

.func main
    ret r0
.end
