; `\{NAME}` builds strings and names.
;
; $ bcasm --run case.s

.target wacc
.equ NUMBER, -12
.equ TEXT, "a\"b\\{NUMBER}"
.equ HALF, 1 / 2.0

.macro say text
    ldstr r0, text
    println_string r0
.endm

.macro constant name, value
    .func `get_\{name}`
        const r0, value
        ret r0
    .end
.endm

constant six, 6

.func main
;=== constants
    say "\{NUMBER} \{TEXT} \{HALF} \\{NUMBER} \{LATER}"
;=== arguments
    .macro quote x
        say "<\{x}>"
    .endm
    quote NUMBER
    quote "two words"
    quote `a b`
    quote 1 + 2*3
;=== a digit after an octal escape
    .rept 1, i
        const r0, len("\1\{i}")
        println_int r0
    .endr
;=== a function, a register, a mnemonic and a macro
    .for kind, int, bool
        .macro `show_\{kind}` n
            call `r\{n}`, get_six
            `println_\{kind}` `r\{n}`
        .endm
    .endr
    show_int 3
    show_bool 4
;=== a constant that is built from a later one
    const r0, len(BUILT)
    println_int r0
    .equ BUILT, "v\{LATER}"
;=== a branch that cannot be taken
    .if 1
    .elif "\{MISSING}" == ""
    .endif
;=== mistakes
    say "\{NUMBR}"
    ldstr r0, "\{1}"
    ldstr r0, "\{NUMBER"
;===
    ret r0
.end

.equ LATER, 99
