; As a person writes it: sieve.lua, with constants kept in registers and tests at the ends of loops.
.target wacc

.equ SIZE, 50000

.func main
    newarray r0, 1, SIZE        ; is_candidate
    const r1, SIZE
    const r2, 1
    const r3, 0
    const r4, 0                 ; found
    const r5, 60                ; rounds left
round:
    const r6, 1                 ; n
fill:
    astore r2, r0, r6, 1
    add r6, r6, r2
    lt r8, r6, r1
    jnz r8, fill

    const r6, 2
candidate:
    aload r8, r0, r6, 1
    not r8, r8
    jnz r8, next
    add r4, r4, r2
    add r7, r6, r6              ; multiple
    jmp test
strike:
    astore r3, r0, r7, 1
    add r7, r7, r6
test:
    lt r8, r7, r1
    jnz r8, strike
next:
    add r6, r6, r2
    lt r8, r6, r1
    jnz r8, candidate

    sub r5, r5, r2
    jnz r5, round
    println_int r4
    ret r4
.end
