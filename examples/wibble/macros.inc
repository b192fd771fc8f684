; Macros for micro-wibble: conditional jumps, a counted loop, and calls.
;
; Where a macro takes a `push`, give it an instruction that pushes one value, such as `ldl n`.
.ifndef WIBBLE_MACROS
    .equ WIBBLE_MACROS, 1

    ; Takes a value from the stack, and jumps unless it is 0. `if` guards exactly one instruction.
    .macro jnz label
        if
        jump label
    .endm

    ; Takes a value from the stack, and jumps if it is 0.
    .macro jz label
        unary not
        jnz label
    .endm

    ; Pushes the result of a binary operator, as in `compute sub, ldl n, ld 1`.
    .macro compute operator, push_left, push_right
        push_left
        push_right
        binary operator
    .endm

    ; Jumps if a comparison holds, as in `jump_if lt, ldl n, ld 2, small`.
    .macro jump_if compare, push_left, push_right, label
        compute compare, push_left, push_right
        jnz label
    .endm

    ; Runs the lines up to `endloop NAME` with the local at `first`, `first + 1` and so on, while it
    ; is below what `push_limit` pushes. A jump to NAME starts the next round, and one to NAME.done
    ; leaves.
    .macro loop name, counter, first, push_limit
        ld first - 1
        stl counter
    name:
        compute add, ldl counter, ld 1
        stl counter
        compute lt, ldl counter, push_limit
        jz `\{name}.done`
    .endm

    .macro endloop name
        jump name
    `\{name}.done`:
    .endm

    ; Calls a function with any number of arguments, as in `invoke gcd, ldl a, ld 6`.
    .macro invoke function, pushes...
        .for push, pushes...
            push
        .endr
        ld function
        calln count(pushes...)
    .endm

    ; Prints a string.
    .macro say text
        ldc text
        sys io.write
    .endm
.endif
