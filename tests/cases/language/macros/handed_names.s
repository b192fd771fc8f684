; A name in an argument keeps its meaning, and what is declared under it binds nothing else.
;
; $ bcasm --run case.s

.target wacc
.equ N, 100

.macro show value
    const r0, value
    println_int r0
.endm

.macro show_global
    show N
.endm

.macro make name, value
    .macro name other=value
        show value
        .rept 1
            show other
        .endr
    .endm
.endm

;=== an alias that has ended by the time that an inner macro is used
.func first
    .alias N, 7
    make inner, N + 1
    ret r0
.end
.func main
    inner ; 8 and 8
;=== an alias that is hidden by then
.alias width, 1
make inner, width
.func main
    .alias width, 2
    inner       ; 1 and 1
    inner width ; 1 and 2
;=== an alias that begins later
make inner, N
.func main
    .alias N, 2
    inner       ; 100 and 100
    show_global ; 2
;=== a private name hides nothing in the body or its helpers
.func main
    .macro scoped x
        .private x
        .equ x, 5
        show x      ; 5
        show N      ; 100
        show_global ; 100
        .rept 1
            show x      ; 5
            show `\{x}` ; 5
            show N      ; 100
        .endr
    .endm
    scoped N
    show N ; 100
;=== a private name outlasts its call in an inner macro
.func main
    .macro scoped x
        .private x
        .equ x, 5
        make inner, x
    .endm
    scoped N
    inner ; 5 and 5
;=== a private name hides the caller's alias
.func main
    .alias other, N
    .macro scoped x
        .private x
        .equ x, 5
        show x
    .endm
    scoped other ; 5
    show other   ; 100
;=== an alias that is built from an argument is the caller's
.func main
    .macro reserve name, register
        .alias `\{name}_reg`, register
    .endm
    .macro print name
        println_int `\{name}_reg`
    .endm
    .macro wrapped
        reserve sum, r2
        const sum_reg, 4
        print sum
    .endm
    reserve sum, r1
    const sum_reg, 3
    wrapped   ; 4
    print sum ; 3
;=== unless it is private
.func main
    .macro scratch name
        .private `\{name}_reg`
        .alias `\{name}_reg`, r1
        const `\{name}_reg`, 6
        println_int r1
    .endm
    .equ sum_reg, 9
    scratch sum
    scratch sum
    show sum_reg ; 9
;===
    ret r0
.end
