; Arrays, constants and macros: the primes below LIMIT. Try `-D LIMIT=100`.
.target wacc
.include "macros.inc"

.ifndef LIMIT
    .equ LIMIT, 30
.endif
.assert LIMIT > 2, "there are no primes below 2"

.func main
    newarray r0, 1, LIMIT
    const r1, 1
    loop candidate, r2, 2, LIMIT
    aload r3, r0, r2, 1
    jnz r3, candidate
    println_int r2
    mov r3, r2
strike:
    astore r1, r0, r3, 1
    add r3, r3, r2
    jump_if_const lt, r3, LIMIT, strike
    endloop candidate
    ret r1
.end
