; Macros for Wickit: `pop`, conditional jumps, a counted loop, and calls.
;
; Where a macro takes a `push`, give it an instruction that pushes one value, such as `load n`.
.ifndef WICKIT_MACROS
    .equ WICKIT_MACROS, 1

    ; Discards the top of the stack, into a local that nothing else can name.
    .macro pop
        .private spare
        .var spare
        store spare
    .endm

    ; Takes a `Bool` from the stack, and jumps if it is false.
    .macro gotoifnot label
        lnot
        gotoif label
    .endm

    ; Jumps if a comparison holds, as in `jump_if lst, load n, iconst 2, small`.
    .macro jump_if compare, push_left, push_right, label
        push_left
        push_right
        compare
        gotoif label
    .endm

    ; Runs the lines up to `endloop NAME` with the local at `first`, `first + 1` and so on, while it
    ; is below what `push_limit` pushes. A jump to NAME starts the next round, and one to NAME.done
    ; leaves.
    .macro loop name, counter, first, push_limit
        const first - 1
        store counter
    name:
        load counter
        inc
        store counter
        jump_if gte, load counter, push_limit, `\{name}.done`
    .endm

    .macro endloop name
        goto name
    `\{name}.done`:
    .endm

    ; Calls a function with any number of arguments, as in `call host.println, load n`. A call takes
    ; the whole stack, so that must be empty.
    .macro call function, pushes...
        const function
        .for push, pushes...
            push
        .endr
        invoke
    .endm

    ; Runs a constructor on a new object, with any number of arguments.
    .macro construct path, pushes...
        new
        .for push, pushes...
            push
        .endr
        invokecon path
    .endm

    ; Sets a property, as in `set this, name, load name`.
    .macro set push_owner, property, push_value
        push_owner
        push_value
        setprop property
    .endm
.endif
