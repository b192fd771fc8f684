; Arrays, constants and a macro: the primes below LIMIT. Try `-D LIMIT=100`.
.target wacc

.ifndef LIMIT
    .equ LIMIT, 30
.endif
.assert LIMIT > 2, "there are no primes below 2"

; Jumps to `label` unless `index` is below LIMIT.
.macro past_limit index, label
    const r9, LIMIT
    ge r9, index, r9
    jnz r9, label
.endm

.func main
    newarray r0, 1, LIMIT
    const r1, 1
    const r2, 1
candidate:
    add r2, r2, r1
    past_limit r2, done
    aload r3, r0, r2, 1
    jnz r3, candidate
    println_int r2
    mov r3, r2
strike:
    add r3, r3, r2
    past_limit r3, candidate
    astore r1, r0, r3, 1
    jmp strike
done:
    ret r1
.end
