; The greatest common divisor, by Euclid's algorithm.
.target wacc
.include "jumps.inc"

.func gcd
    .arg a, b
    ldarg r0, a
    ldarg r1, b
again:
    jz r1, done
    mod r2, r0, r1
    mov r0, r1
    mov r1, r2
    jmp again
done:
    ret r0
.end
