; `.private` gives each expansion its own variables, constants, functions and macros.
;
; $ bcasm --run case.s

.target wacc

.macro show value
    const r0, value
    println_int r0
.endm

.macro getter name, value
    .func name
        call r0, helper
        ret r0
    .end
    .private helper
    .func helper
        const r0, value
        ret r0
    .end
.endm
getter one, 1
getter two, 2

.func main
;=== functions, which a body may use above the `.private`
    call r0, one
    println_int r0
    call r0, two
    println_int r0
;=== a variable, and an argument of the same name
    .macro copy from
        .private kept
        .var kept
        ldvar r0, from
        add r0, r0, r0
        stvar r0, kept
        println_int r0
    .endm
    .var kept
    const r0, 4
    stvar r0, kept
    copy kept
    copy kept
;=== a constant, in an inner macro and in a placeholder
    .macro make name, value
        .private k
        .equ k, value * 2
        .macro name
            ldstr r0, "\{k}"
            println_string r0
        .endm
    .endm
    make six, 3
    make ten, 5
    six
    ten
;=== a constant that is used early, when a later pass expands more
    .macro early value
        .private k
        show k
        .equ k, value
    .endm
    .if LATER
        early 1
    .endif
    early 2
    .equ LATER, 1
;=== a name that is given as an argument
    .macro scoped name, value
        .private name
        .equ name, value
        show name
    .endm
    .equ k, 9
    scoped k, 1
    scoped k, 2
    show k
;=== a macro
    .rept 2, i
        .private helper
        .macro helper
            show i
        .endm
        helper
    .endr
;=== without it
    .macro define
        .equ k, 1
    .endm
    define
    define
;=== mistakes
    .private x
    .rept 1
        .private
        .private a b
        .private r1
    .endr
;===
    ret r0
.end
