; As a compiler emits it: sort.lua, put mechanically into the example compiler's style. Every value
; goes through a variable, and every loop tests at its top.
.target wacc

.equ SIZE, 4000

.func quicksort
    .arg items, low, high
    .var pivot, i, j, held
    ldarg r0, low
    ldarg r1, high
    ge r0, r0, r1
    not r0, r0
    jnz r0, end.1
    const r0, 0
    ret r0
end.1:
    ldarg r0, items
    ldarg r1, low
    ldarg r2, high
    add r1, r1, r2
    const r2, 2
    div r1, r1, r2
    aload r0, r0, r1, 4
    stvar r0, pivot
    ldarg r0, low
    stvar r0, i
    ldarg r0, high
    stvar r0, j
while.2:
    ldvar r0, i
    ldvar r1, j
    le r0, r0, r1
    not r0, r0
    jnz r0, end.3
while.4:
    ldarg r0, items
    ldvar r1, i
    aload r0, r0, r1, 4
    ldvar r1, pivot
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.5
    ldvar r0, i
    const r1, 1
    add r0, r0, r1
    stvar r0, i
    jmp while.4
end.5:
while.6:
    ldarg r0, items
    ldvar r1, j
    aload r0, r0, r1, 4
    ldvar r1, pivot
    gt r0, r0, r1
    not r0, r0
    jnz r0, end.7
    ldvar r0, j
    const r1, 1
    sub r0, r0, r1
    stvar r0, j
    jmp while.6
end.7:
    ldvar r0, i
    ldvar r1, j
    le r0, r0, r1
    not r0, r0
    jnz r0, end.8
    ldarg r0, items
    ldvar r1, i
    aload r0, r0, r1, 4
    stvar r0, held
    ldarg r0, items
    ldvar r1, i
    ldarg r2, items
    ldvar r3, j
    aload r2, r2, r3, 4
    astore r2, r0, r1, 4
    ldarg r0, items
    ldvar r1, j
    ldvar r2, held
    astore r2, r0, r1, 4
    ldvar r0, i
    const r1, 1
    add r0, r0, r1
    stvar r0, i
    ldvar r0, j
    const r1, 1
    sub r0, r0, r1
    stvar r0, j
end.8:
    jmp while.2
end.3:
    ldarg r0, items
    ldarg r1, low
    ldvar r2, j
    call r0, quicksort, r0, r1, r2
    ldarg r0, items
    ldvar r1, i
    ldarg r2, high
    call r0, quicksort, r0, r1, r2
    const r0, 0
    ret r0
.end

.func main
    .var items, seed, digest, round, i
    newarray r0, 4, SIZE
    stvar r0, items
    const r0, 1
    stvar r0, seed
    const r0, 0
    stvar r0, digest
    const r0, 0
    stvar r0, round
while.1:
    ldvar r0, round
    const r1, 70
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.2
    const r0, 0
    stvar r0, i
while.3:
    ldvar r0, i
    const r1, SIZE
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.4
    ldvar r0, seed
    const r1, 75
    mul r0, r0, r1
    const r1, 74
    add r0, r0, r1
    const r1, 65537
    mod r0, r0, r1
    stvar r0, seed
    ldvar r0, items
    ldvar r1, i
    ldvar r2, seed
    astore r2, r0, r1, 4
    ldvar r0, i
    const r1, 1
    add r0, r0, r1
    stvar r0, i
    jmp while.3
end.4:
    ldvar r0, items
    const r1, 0
    const r2, SIZE
    const r3, 1
    sub r2, r2, r3
    call r0, quicksort, r0, r1, r2
    const r0, 0
    stvar r0, i
while.5:
    ldvar r0, i
    const r1, SIZE
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.6
    ldvar r0, digest
    const r1, 31
    mul r0, r0, r1
    ldvar r1, items
    ldvar r2, i
    aload r1, r1, r2, 4
    add r0, r0, r1
    const r1, 1000003
    mod r0, r0, r1
    stvar r0, digest
    ldvar r0, i
    const r1, 1
    add r0, r0, r1
    stvar r0, i
    jmp while.5
end.6:
    ldvar r0, round
    const r1, 1
    add r0, r0, r1
    stvar r0, round
    jmp while.1
end.2:
    ldvar r0, digest
    println_int r0
    const r0, 0
    ret r0
.end
