; A parameter may have a default, and the last may take the remaining arguments.
;
; $ bcasm --run case.s

.target wacc

.macro say text
    ldstr r0, text
    println_string r0
.endm

.func none
    ret r0
.end

.func main
;=== defaults
    .macro m a, b=1 + 2, c=b * a
        const r0, c
        print_int r0
        say " from \{a} and \{b}"
    .endm
    m 2
    m 2, 5
    m 2, , 7
;=== defaults without commas
    .macro m a=1 b="x" c=
        say "\{a}\{b}\{c}."
    .endm
    m
;=== the remaining arguments
    .macro list items...
        const r0, count(items...)
        print_int r0
        say ": \{items...}"
    .endm
    .macro wrap first, rest...
        list first, rest...
        list rest..., first
        list [rest...], rest...
    .endm
    wrap a
    wrap a, 1+2, (b, c), Pair<Int, Box<Int>>
;=== an empty list takes its comma
    .macro run function, arguments...
        call r0, function, arguments...
        println_int r0
    .endm
    run none
;=== comparisons are not a type
    .equ a, 1
    .macro both x, y
        const r0, x * 10 + y
        println_int r0
    .endm
    both a<2, a>0
    both a<2, a>(1)
;=== too few or too many
    .macro m a, b=1
    .endm
    .macro n a, rest...
    .endm
    m
    m 1, 2, 3
    n
;=== a list that is not last
    .macro m a..., b
        say "\{a...}\{b}"
    .endm
    m 1, 2
;=== a list with a default
    .macro m rest...=1
    .endm
;===
    ret r0
.end
