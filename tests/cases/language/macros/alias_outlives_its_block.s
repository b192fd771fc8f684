; An alias in an argument keeps its operand when the body closes the alias's block. The body's own
; names, and the lines after the call, see that the alias has ended.
;
; $ bcasm --run case.s

.target wacc
.equ N, 100

.macro show value
    const r0, value
    println_int r0
.endm

.macro restart
    ret r0
.end
.func main
.endm

.macro split v
    restart
;=== used directly
    const r0, v
    println_int r0
;=== handed on, beside the body's own name
    show v
    show N
;=== in a repeat
    .rept 2
        show v + 1
    .endr
;=== in a macro that the body defines
    .macro later
        show v
    .endm
    later
;=== defined again by the body
    show v
    .alias v, 5
    show v
;===
.endm

.func first
    .alias N, 7
    split N
    show N
    ret r0
.end
