; Macros for WACC: conditional jumps, a counted loop, and calls and output with constants.
.ifndef WACC_MACROS
    .equ WACC_MACROS, 1

    ; The macros overwrite the registers from this number on. A program may choose another.
    .ifndef SCRATCH
        .equ SCRATCH, 16
    .endif

    ; Jumps if the register is 0.
    .macro jz register, label
        jnz register, nonzero
        jmp label
    nonzero:
    .endm

    ; Jumps if a comparison of two registers holds, as in `jump_if lt, r1, r2, smaller`.
    .macro jump_if compare, a, b, label
        .alias holds, `r\{SCRATCH}`
        compare holds, a, b
        jnz holds, label
    .endm

    ; The same for a register and a constant.
    .macro jump_if_const compare, a, value, label
        const `r\{SCRATCH}`, value
        jump_if compare, a, `r\{SCRATCH}`, label
    .endm

    ; Adds a constant to a register.
    .macro increase register, amount=1
        const `r\{SCRATCH}`, amount
        add register, register, `r\{SCRATCH}`
    .endm

    ; Runs the lines up to `endloop NAME` with the register at `first`, `first + 1` and so on, while
    ; it is below `limit`. A jump to NAME starts the next round, and one to NAME.done leaves.
    .macro loop name, counter, first, limit
        const counter, first - 1
    name:
        increase counter
        jump_if_const ge, counter, limit, `\{name}.done`
    .endm

    .macro endloop name
        jmp name
    `\{name}.done`:
    .endm

    ; Calls a function with any number of constants.
    .macro call_with result, function, values...
        .if count(values...) == 0
            call result, function
        .else
            call_with.load count(values...), result, function, values...
        .endif
    .endm

    ; Loads the first of the values that are left, and moves its register to the end of the list.
    .macro call_with.load left, result, function, first, rest...
        .if left == 0
            call result, function, first, rest...
        .else
            .private number
            .equ number, SCRATCH + left - 1
            const `r\{number}`, first
            call_with.load left - 1, result, function, rest..., `r\{number}`
        .endif
    .endm

    ; Prints a string.
    .macro say text
        ldstr `r\{SCRATCH}`, text
        print_string `r\{SCRATCH}`
        free `r\{SCRATCH}`
    .endm
.endif
