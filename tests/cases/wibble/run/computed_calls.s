; A computed call is checked when it is made. The `nop` hides the callee from the verifier.
;
; $ bcasm --run case.s

.target wibble

.func main stack=2
;=== two results
    ld two
    nop
    calln 0
    retn 2
;=== more results than the stack holds
    ld three
    nop
    calln 0
;=== too many arguments
    ld 1
    ld two
    nop
    calln 1
;=== data that is no code
    ld 3
    nop
    calln 0
;=== code that calls such data
    ld 4
    nop
    calln 0
;=== a negative index
    ld -1
    nop
    calln 0
;===
.end

.func two
    ld 1
    ld 2
    retn 2
.end

.func three
    ld 1
    dup
    dup
    retn 3
.end

.data bad
    .byte 0, 0, 0xff
.end

.data calls_bad
    .byte 0, 1, 0x10, 6, 0x1a, 0
.end
