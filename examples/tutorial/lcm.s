; The least common multiple.
.target wacc

.func lcm
    .arg a, b
    ldarg r0, a
    ldarg r1, b
    call r2, gcd, r0, r1
    div r0, r0, r2
    mul r0, r0, r1
    ret r0
.end
