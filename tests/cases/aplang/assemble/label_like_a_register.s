; A label can look like a register.
;
; $ bcasm case.s
; $ bcasm dump case.apvm

.target aplang

.method main()
    jump r1
    nop
r1:
.end
