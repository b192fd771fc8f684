; As a person writes it: matmul.lua, with constants kept in registers and tests at the ends of loops.
.target wacc

.equ SIZE, 60

.func new_matrix
    .arg seed
    newarray r0, 4, SIZE        ; matrix
    const r1, 1
    const r2, SIZE
    const r3, 1009
    ldarg r4, seed
    const r5, 0                 ; i - 1
row:
    newarray r6, 4, SIZE
    astore r6, r0, r5, 4
    add r5, r5, r1              ; i
    const r7, 0                 ; j - 1
cell:
    add r8, r7, r1              ; j
    mul r9, r8, r4
    add r9, r9, r5
    mul r9, r9, r5
    add r9, r9, r8
    mod r9, r9, r3
    astore r9, r6, r7, 4
    mov r7, r8
    lt r9, r7, r2
    jnz r9, cell
    lt r9, r5, r2
    jnz r9, row
    ret r0
.end

.func multiply
    .arg left, right, product
    const r0, 1
    const r1, SIZE
    const r2, 1009
    ldarg r3, right
    const r4, 0                 ; i
row:
    ldarg r5, left
    aload r5, r5, r4, 4
    ldarg r6, product
    aload r6, r6, r4, 4
    const r7, 0                 ; j
cell:
    const r8, 0                 ; total
    const r9, 0                 ; k
term:
    aload r10, r5, r9, 4
    aload r11, r3, r9, 4
    aload r11, r11, r7, 4
    mul r10, r10, r11
    add r8, r8, r10
    add r9, r9, r0
    lt r10, r9, r1
    jnz r10, term

    mod r8, r8, r2
    astore r8, r6, r7, 4
    add r7, r7, r0
    lt r10, r7, r1
    jnz r10, cell
    add r4, r4, r0
    lt r10, r4, r1
    jnz r10, row
    ret r4
.end

.func main
    const r0, 3
    call r0, new_matrix, r0     ; left
    const r1, 7
    call r1, new_matrix, r1     ; right
    const r2, 0
    call r2, new_matrix, r2     ; spare

    const r3, 1
    const r4, 25                ; rounds left
round:
    call r5, multiply, r0, r1, r2
    call r5, multiply, r2, r1, r0
    sub r4, r4, r3
    jnz r4, round

    const r1, SIZE
    const r2, 31
    const r4, 1000003
    const r5, 0                 ; digest
    const r6, 0                 ; i
row:
    aload r7, r0, r6, 4
    const r8, 0                 ; j
cell:
    aload r9, r7, r8, 4
    mul r5, r5, r2
    add r5, r5, r9
    mod r5, r5, r4
    add r8, r8, r3
    lt r9, r8, r1
    jnz r9, cell
    add r6, r6, r3
    lt r9, r6, r1
    jnz r9, row
    println_int r5
    ret r5
.end
