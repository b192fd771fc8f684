; As a compiler emits it: the example compiler's output for primes.tiny, without its `.loc` lines.
.target wacc

.func `is_prime`
    .arg `n`
    .var `divisor`
    const r0, 2
    stvar r0, `divisor`
while.1:
    ldvar r0, `divisor`
    ldvar r1, `divisor`
    mul r0, r0, r1
    ldarg r1, `n`
    le r0, r0, r1
    not r0, r0
    jnz r0, end.2
    ldarg r0, `n`
    ldvar r1, `divisor`
    mod r0, r0, r1
    const r1, 0
    eq r0, r0, r1
    not r0, r0
    jnz r0, end.3
    const r0, 0
    ret r0
end.3:
    ldvar r0, `divisor`
    const r1, 1
    add r0, r0, r1
    stvar r0, `divisor`
    jmp while.1
end.2:
    const r0, 1
    ret r0
.end

.func `main`
    .var `count`, `n`
    const r0, 0
    stvar r0, `count`
    const r0, 2
    stvar r0, `n`
while.1:
    ldvar r0, `n`
    const r1, 250000
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.2
    ldvar r0, `n`
    call r0, `is_prime`, r0
    not r0, r0
    jnz r0, end.3
    ldvar r0, `count`
    const r1, 1
    add r0, r0, r1
    stvar r0, `count`
end.3:
    ldvar r0, `n`
    const r1, 1
    add r0, r0, r1
    stvar r0, `n`
    jmp while.1
end.2:
    ldvar r0, `count`
    println_int r0
    const r0, 0
    exit r0
.end
