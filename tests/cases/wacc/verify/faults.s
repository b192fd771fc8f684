; The verifier finds each fault at its line in a source, and at its byte in a binary.
;
; $ bcasm case.s
; $ bcasm --no-verify case.s
; $ bcasm verify case.waccc

.target wacc

.func main
    free r0
;=== an unknown argument
    ldarg r0, 0
;=== an unknown function
    call r0, #1
;=== too many arguments
    call r0, main, r0
;=== a virtual call with no object
    vcall r0, #0
;=== an unknown class
    newobj r0, #1
;=== an unknown field
    getfield r0, r0, #0, #0
;=== an unknown string
    ldstr r0, #0
;=== an element width of 2
    newarray r0, 2, 1
;=== a jump into an instruction
    jmp #1
;=== an unknown opcode
    .byte 55
;=== an unknown variable
    .byte 0x18, 0, 0, 0, 0
;=== an unknown register
    .byte 0x17, 9, 0
;=== an instruction that is cut short
    .byte 3
;===
    ret r0
.end
