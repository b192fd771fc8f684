; Every macro of the library for micro-wibble.
;
; $ bcasm --run case.s -I "$EXAMPLES"/wibble

.target wibble
.include "macros.inc"
.include "macros.inc"

.func seven
    ld 7
    retn 1
.end

.func difference
    .arg a, b
    compute sub, ldl a, ldl b
    retn 1
.end

; Prints the numbers below `limit`, but skips 1 and stops at 4.
.macro count_to limit
    loop numbers, i, 0, ld limit
    jump_if eq, ldl i, ld 1, numbers
    jump_if eq, ldl i, ld 4, numbers.done
    ldl i
    sys io.write_int
    endloop numbers
    say ".\n"
.endm

.func main
    .var i
    count_to 0
    count_to 3
    count_to 9
    ld 0
    jnz wrong
    ld 5
    jz wrong
    invoke difference, invoke seven, ld -2
    retn 1
wrong:
    retn 0
.end
