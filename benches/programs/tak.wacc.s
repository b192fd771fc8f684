; As a compiler emits it: the example compiler's output for tak.tiny, without its `.loc` lines.
.target wacc

.func `tak`
    .arg `x`, `y`, `z`
    ldarg r0, `y`
    ldarg r1, `x`
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.1
    ldarg r0, `x`
    const r1, 1
    sub r0, r0, r1
    ldarg r1, `y`
    ldarg r2, `z`
    call r0, `tak`, r0, r1, r2
    ldarg r1, `y`
    const r2, 1
    sub r1, r1, r2
    ldarg r2, `z`
    ldarg r3, `x`
    call r1, `tak`, r1, r2, r3
    ldarg r2, `z`
    const r3, 1
    sub r2, r2, r3
    ldarg r3, `x`
    ldarg r4, `y`
    call r2, `tak`, r2, r3, r4
    call r0, `tak`, r0, r1, r2
    ret r0
end.1:
    ldarg r0, `z`
    ret r0
.end

.func `main`
    const r0, 24
    const r1, 16
    const r2, 8
    call r0, `tak`, r0, r1, r2
    println_int r0
    const r0, 0
    exit r0
.end
