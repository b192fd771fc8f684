; As a person writes it: fib.lua, with its values kept in registers.
.target wacc

.func fib
    .arg n
    ldarg r0, n
    const r1, 2
    ge r2, r0, r1
    jnz r2, recurse
    ret r0
recurse:
    sub r2, r0, r1
    const r1, 1
    sub r0, r0, r1
    call r0, fib, r0
    call r2, fib, r2
    add r0, r0, r2
    ret r0
.end

.func main
    const r0, 32
    call r0, fib, r0
    println_int r0
    ret r0
.end
