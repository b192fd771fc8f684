; `--gc` follows tables and constants, and drops nothing from a program that uses bare indices.
;
; $ bcasm case.s -o whole.mw
; $ bcasm --run case.s --gc -o collected.mw
; $ wc -c < whole.mw
; $ wc -c < collected.mw

.target wibble

.func main stack=1
;=== through a table
    ldc table
    ldsn 0
    calln 0
;=== through a constant
    ldk indirect
    calln 0
;=== a bare index
    ld 2
    calln 0
;=== a computed index
    ld 2
    nop
    calln 0
;===
    retn 0
.end

.func unused
    retn 0
.end

.func f
    ldc "hi"
    sys io.write
    retn 0
.end

.frozen table
    .slot f
.end

.const indirect, f
