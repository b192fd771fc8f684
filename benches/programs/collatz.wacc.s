; As a compiler emits it: the example compiler's output for collatz.tiny, without its `.loc` lines.
.target wacc

.func `main`
    .var `best`, `n`, `x`, `steps`
    const r0, 0
    stvar r0, `best`
    const r0, 1
    stvar r0, `n`
while.1:
    ldvar r0, `n`
    const r1, 40000
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.2
    ldvar r0, `n`
    stvar r0, `x`
    const r0, 0
    stvar r0, `steps`
while.3:
    ldvar r0, `x`
    const r1, 1
    ne r0, r0, r1
    not r0, r0
    jnz r0, end.4
    ldvar r0, `x`
    const r1, 2
    mod r0, r0, r1
    const r1, 0
    eq r0, r0, r1
    not r0, r0
    jnz r0, else.5
    ldvar r0, `x`
    const r1, 2
    div r0, r0, r1
    stvar r0, `x`
    jmp end.6
else.5:
    const r0, 3
    ldvar r1, `x`
    mul r0, r0, r1
    const r1, 1
    add r0, r0, r1
    stvar r0, `x`
end.6:
    ldvar r0, `steps`
    const r1, 1
    add r0, r0, r1
    stvar r0, `steps`
    jmp while.3
end.4:
    ldvar r0, `steps`
    ldvar r1, `best`
    gt r0, r0, r1
    not r0, r0
    jnz r0, end.7
    ldvar r0, `steps`
    stvar r0, `best`
end.7:
    ldvar r0, `n`
    const r1, 1
    add r0, r0, r1
    stvar r0, `n`
    jmp while.1
end.2:
    ldvar r0, `best`
    println_int r0
    const r0, 0
    exit r0
.end
