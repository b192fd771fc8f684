; What does not verify still comes back.
;
; $ bcasm case.s --message-format short
; $ bcasm --no-verify case.s
; $ bcasm dis case.esbin

.target esharp

;=== two functions of one name
.func f
    ret
.end

.func #n
    ret
.end

.const n, "f"

;=== two classes and two globals of one name
.class A
.end

.class #0
.end

.global g: i8
.global #1: i8

;=== two declarations
.declare f
.declare f(i8)

.func f
    ret
.end

;=== an empty name and one that is not UTF-8
.func ``
    call `\xff`
    ret
.end

.import `\xff`

;=== indices past the table
.func #9(#8) -> function(#7)
    ldc #6
    call #5
.end

;=== modifiers
.global g: modified([modified(f32, 0xa0)], 0x10)

;=== constants of the wrong size
.const a, bytes(1): i32
.const b, bytes(): dyn

;=== a constant that is its own type
.pool
    .const a, bytes(): #a
.end

;=== unknown opcodes and types
.func f
    .byte 0xee
    nop
    .byte 0x1c, 0xee
.end
