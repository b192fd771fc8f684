; Counts down from 3.
.target wacc

.func main
    const r0, 3
    const r1, 1
again:
    println_int r0
    sub r0, r0, r1
    jnz r0, again
    ret r0
.end
