; Adds up the squares of 1, 2 and 3 in an object. Every format has this program: see docs/formats.md.
.target wacc

.class Total
    .field sum
.end

.func square
    .arg n
    ldarg r0, n
    mul r0, r0, r0
    ret r0
.end

.func main
    .var i
    newobj r0, Total
    const r1, 3
    stvar r1, i
again:
    ldvar r1, i
    call r2, square, r1
    getfield r3, r0, Total.sum
    add r3, r3, r2
    setfield r3, r0, Total.sum
    const r4, 1
    sub r1, r1, r4
    stvar r1, i
    jnz r1, again

    const r4, 10
    lt r4, r3, r4
    jnz r4, done
    ldstr r4, "large"
    println_string r4
done:
    println_int r3
    exit r3
.end
