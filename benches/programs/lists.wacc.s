; As a compiler emits it: lists.lua, put mechanically into the example compiler's style. Every value
; goes through a variable, and every loop tests at its top.
.target wacc

.class Node
    .field value
    .field next
.end

.func insert
    .arg list, value
    .var after
    ldarg r0, list
    getfield r0, r0, Node.next
    stvar r0, after
while.1:
    ldvar r0, after
    const r1, 0
    ne r0, r0, r1
    not r0, r0
    jnz r0, end.2
    ldvar r0, after
    getfield r0, r0, Node.value
    ldarg r1, value
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.2
    ldvar r0, after
    starg r0, list
    ldarg r0, list
    getfield r0, r0, Node.next
    stvar r0, after
    jmp while.1
end.2:
    ldarg r0, list
    newobj r1, Node
    ldarg r2, value
    setfield r2, r1, Node.value
    ldvar r2, after
    setfield r2, r1, Node.next
    setfield r1, r0, Node.next
    const r0, 0
    ret r0
.end

.func reverse_and_increment
    .arg list
    .var result, old
    const r0, 0
    stvar r0, result
while.1:
    ldarg r0, list
    const r1, 0
    ne r0, r0, r1
    not r0, r0
    jnz r0, end.2
    newobj r0, Node
    ldarg r1, list
    getfield r1, r1, Node.value
    const r2, 1
    add r1, r1, r2
    setfield r1, r0, Node.value
    ldvar r1, result
    setfield r1, r0, Node.next
    stvar r0, result
    ldarg r0, list
    stvar r0, old
    ldarg r0, list
    getfield r0, r0, Node.next
    starg r0, list
    ldvar r0, old
    free r0
    jmp while.1
end.2:
    ldvar r0, result
    ret r0
.end

.func main
    .var seed, digest, round, list, i, old
    const r0, 1
    stvar r0, seed
    const r0, 0
    stvar r0, digest
    const r0, 0
    stvar r0, round
while.1:
    ldvar r0, round
    const r1, 60
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.2
    newobj r0, Node
    const r1, -1
    setfield r1, r0, Node.value
    const r1, 0
    setfield r1, r0, Node.next
    stvar r0, list
    const r0, 0
    stvar r0, i
while.3:
    ldvar r0, i
    const r1, 300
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
    ldvar r0, list
    ldvar r1, seed
    call r0, insert, r0, r1
    ldvar r0, i
    const r1, 1
    add r0, r0, r1
    stvar r0, i
    jmp while.3
end.4:
    const r0, 0
    stvar r0, i
while.5:
    ldvar r0, i
    const r1, 40
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.6
    ldvar r0, list
    call r0, reverse_and_increment, r0
    stvar r0, list
    ldvar r0, i
    const r1, 1
    add r0, r0, r1
    stvar r0, i
    jmp while.5
end.6:
while.7:
    ldvar r0, list
    const r1, 0
    ne r0, r0, r1
    not r0, r0
    jnz r0, end.8
    ldvar r0, digest
    const r1, 31
    mul r0, r0, r1
    ldvar r1, list
    getfield r1, r1, Node.value
    add r0, r0, r1
    const r1, 1000003
    mod r0, r0, r1
    stvar r0, digest
    ldvar r0, list
    stvar r0, old
    ldvar r0, list
    getfield r0, r0, Node.next
    stvar r0, list
    ldvar r0, old
    free r0
    jmp while.7
end.8:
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
