; As a person writes it: trees.lua. A node is a pair, and each tree is freed once it is counted.
.target wacc

.func build
    .arg depth
    ldarg r0, depth
    jnz r0, branch
    newpair r0, r0, r0
    ret r0
branch:
    const r1, 1
    sub r0, r0, r1
    call r1, build, r0
    call r2, build, r0
    newpair r0, r1, r2
    ret r0
.end

.func count
    .arg tree
    ldarg r0, tree
    const r1, 1
    getfst r2, r0
    jnz r2, branch
    ret r1
branch:
    call r2, count, r2
    add r1, r1, r2
    getsnd r2, r0
    call r2, count, r2
    add r1, r1, r2
    ret r1
.end

.func release
    .arg tree
    ldarg r0, tree
    getfst r1, r0
    not r2, r1
    jnz r2, leaf
    call r1, release, r1
    getsnd r1, r0
    call r1, release, r1
leaf:
    free r0
    ret r0
.end

.func main
    const r0, 14
    call r0, build, r0          ; lasting
    const r1, 0                 ; total
    const r2, 40                ; rounds left
    const r3, 1
round:
    const r4, 12
    call r4, build, r4
    call r5, count, r4
    add r1, r1, r5
    call r4, release, r4
    sub r2, r2, r3
    jnz r2, round

    println_int r1
    call r0, count, r0
    println_int r0
    ret r0
.end
