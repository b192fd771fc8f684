; The form of an instruction is chosen by its operand, unless it is stated.
;
; $ bcasm case.s
; $ bcasm dump case.opp

.target wickit

.init
    iconst -128
    iconst 128
    uconst 255
    chconst 256
    store 255
    store 256
    iconstw 1
    load 1 wide
    return
.end
