; A placeholder in a default sees the names that the body declares, as the rest of a default does.
;
; $ bcasm --run case.s

.target wacc
.equ v, 1

.macro say text
    ldstr r0, text
    println_string r0
.endm

.func main
;=== a private constant
    .macro m a=v, s="`\{v}\"", t="<\{s}>", name=`n\{v}`, sum="\{v}" + "!"
        .private v
        .equ v, 2
        const r0, a
        println_int r0
        say s
        say t
        say "\{t} \{name} \{sum}"
        .equ `\{s}`, 3
        say sum
    .endm
    m
;=== an alias
    .macro m s="\{v}"
        say s ; 1
        .alias v, r5
        say s ; r5
    .endm
    m
    m "\{v}" ; 1 and 1
;===
    ret r0
.end
