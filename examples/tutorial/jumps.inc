; Jumps if a register is 0.
.macro jz register, label
    jnz register, nonzero
    jmp label
nonzero:
.endm
