; An instruction can be a default, and a misspelled one is never taken for the parameter's name.
;
; $ bcasm --run case.s

.target wibble

.macro show push=ldl n, ld=ld 1
    push
    ld
    binary add
    sys io.write_int
.endm

.func main
    .var n
    ld 40
    stl n
;=== defaults
    show
;=== a misspelled mnemonic
    show ld 1, ldx
;===
    retn 0
.end
