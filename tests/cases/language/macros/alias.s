; `.alias` names an operand until the end of its block.
;
; $ bcasm --run case.s

.target wacc
.alias total, r1

.func other
    .alias total, r7
    .alias step, r2
    const total, 5
    ret total
.end

.func main
;=== registers and expressions
    .alias three, 1 + 2
    .alias sum, total
    const sum, three * 2
    println_int r1
    ldstr r0, "\{sum}"
    println_string r0
;=== in a macro it is private, unless its name is given
    .macro bump register
        .alias total, r9
        const total, 1
        add register, register, total
    .endm
    .macro name_it name
        .alias name, r1
    .endm
    bump total
    bump total
    name_it result
    println_int result
;=== after its block
    const step, 1
;=== an error names it
    .alias width, 4
    println_int width
;=== mistakes
    .alias x, r1
    .alias x, r2
    .alias y
    .alias z, r1, r2
    .alias r3, r4
;===
    ret r0
.end
