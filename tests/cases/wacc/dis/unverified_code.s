; A file that does not verify comes back.
;
; $ bcasm --no-verify case.s
; $ bcasm dis case.waccc

.target wacc

;=== bad operands and opcodes
.func main regs=0
    jmp #1
    call r9, #77
    ldstr r0, #5
    getfield r0, r0, #3, #4
    .byte 0xff, 3, 0
.end

;=== no function
