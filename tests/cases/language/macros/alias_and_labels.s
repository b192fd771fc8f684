; An alias never sends a macro's jump to another label without a message.
;
; $ bcasm --run case.s

.target wacc

.macro place label
    label:
.endm

.macro show_two
    jmp skip
    println_int r0
;=== a label that is written in the body
skip:
;=== a label that is handed to a helper
    place skip
;===
    const r0, 2
    println_int r0
.endm

.func main
    .alias skip, out
    show_two
out:
    ret r1
.end
