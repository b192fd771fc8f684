; As a person writes it: strings.lua. An array's length is a constant, so each text is put together
; in a buffer that is long enough for any.
.target wacc

; Copies a string to `buffer` at `end`, frees the string, and returns the new end.
.func append
    .arg buffer, end, piece
    ldarg r0, buffer
    ldarg r1, end
    ldarg r2, piece
    len r3, r2
    const r4, 1
    const r5, 0
copy:
    aload r6, r2, r5, 1
    astore r6, r0, r1, 1
    add r1, r1, r4
    add r5, r5, r4
    lt r6, r5, r3
    jnz r6, copy
    free r2
    ret r1
.end

; Writes the digits of `n` to `buffer` at `end`, and returns the new end.
.func append_number
    .arg buffer, end, n
    ldarg r0, buffer
    ldarg r1, end
    ldarg r2, n
    const r3, 10
    div r4, r2, r3
    not r5, r4
    jnz r5, last_digit
    call r1, append_number, r0, r1, r4
last_digit:
    mod r2, r2, r3
    const r3, '0'
    add r2, r2, r3
    astore r2, r0, r1, 1
    const r3, 1
    add r1, r1, r3
    ret r1
.end

.func hash
    .arg text, length, seed
    ldarg r0, text
    ldarg r1, length
    ldarg r2, seed
    const r3, 1
    const r4, 31
    const r5, 1000003
    const r6, 0
next:
    aload r7, r0, r6, 1
    mul r2, r2, r4
    add r2, r2, r7
    mod r2, r2, r5
    add r6, r6, r3
    lt r7, r6, r1
    jnz r7, next
    ret r2
.end

.func main
    const r0, 0                 ; digest
    const r1, 0                 ; length
    const r2, 1                 ; n
    const r3, 1
    const r4, 100000
next:
    newarray r5, 1, 32
    const r6, 0
    ldstr r7, "item "
    call r6, append, r5, r6, r7
    call r6, append_number, r5, r6, r2
    ldstr r7, " of the list"
    call r6, append, r5, r6, r7
    call r0, hash, r5, r6, r0
    add r1, r1, r6
    free r5

    add r2, r2, r3
    le r7, r2, r4
    jnz r7, next
    println_int r0
    println_int r1
    ret r0
.end
