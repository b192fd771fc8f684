; The verifier follows the stack and the registers.
;
; $ bcasm case.s

.target aplang

.method main()
;=== an empty stack
    pop
;=== an unset register
    load r0
;=== a branch on a float
    const 1.5
    ifeq L
L:
;=== two types on the stack
    const 1
    const 0
    ifeq L
    conv i32 -> i8
L:
    pop
;=== a register that a loop changes
    const r0, 1
L:
    load r0
    const r0, 1.5
    ifeq L
;=== a register with two types
    const r0, 1
    const 0
    ifeq L
    const r0, ""
L:
    jump M
M:
    load r0
;=== a full stack
    const 1
    .rept 16384
        dup 1
    .endr
    .rept 12288
        dup 4
    .endr
;=== a virtual call of a function
    const 1
    call println(i32) virtual
;=== an unknown instruction in dead code
    return
    .byte 0x47
;=== an unknown reference in dead code
    return
    cast #9
;===
.end
