; A name in an argument keeps the meaning that it had where it was written.
;
; $ bcasm --run case.s

.target wacc
.equ i, 100

.macro show value
    const r0, value
    println_int r0
.endm

.func main
;=== a counter
    .macro twice v
        .rept 2, i
            show v + i
        .endr
    .endm
    twice i
;=== the counter of the caller, through a recursion
    .macro nest depth, v
        .if depth == 0
            show v
        .else
            .rept 2, i
                nest depth - 1, v * 10 + i
            .endr
        .endif
    .endm
    nest 2, i
;=== the parameter of a `.for`
    .macro each v
        .for i, 1, 2
            show v + i
        .endr
    .endm
    each i
;=== the parameter of an inner macro
    .macro make name, v
        .macro name i
            show v + i
        .endm
    .endm
    make one, i
    one 1
;=== a placeholder in an argument
    .macro twice text
        .rept 2, i
            ldstr r0, text + " \{i}"
            println_string r0
        .endr
    .endm
    twice "\{i}"
;=== an inner counter hides an outer one
    .rept 2, i
        .rept i + 1, i
            show i
        .endr
        show i * 10
    .endr
;=== an inner parameter hides an outer one
    .macro outer x
        .macro inner x
            show x
        .endm
        inner x + 1
    .endm
    outer 5
;=== a counter that the caller names
    .macro table index, value
        .rept 3, index
            ldstr r0, "\{index}: "
            print_string r0
            show value
        .endr
    .endm
    table k, k * k
;=== a parameter that is spelled as a mnemonic is
    .macro size len
        newarray r0, 4, len
        .rept 1
            len r1, r0
        .endr
        println_int r1
    .endm
    size 1 + 2
;=== such a parameter with a mnemonic as its argument
    .macro combine add
        const r0, 7
        const r1, 2
        add r0, r0, r1
        println_int r0
    .endm
    combine sub
    combine 0
;=== a macro as an argument
    .macro apply function, argument
        function argument
    .endm
    .macro double n
        apply show, n * 2
    .endm
    apply double, 4
;===
    ret r0
.end
