; Recursion: reads a number and prints its factorial.
.target wacc

.func factorial
    .arg n
    ldarg r0, n
    jnz r0, recurse
    const r0, 1
    ret r0
recurse:
    ; A call has registers of its own, so r0 survives it.
    const r1, 1
    sub r1, r0, r1
    call r1, factorial, r1
    mul r0, r0, r1
    ret r0
.end

.func main
    read_int r0
    call r1, factorial, r0
    print_int r0
    ldstr r0, "! = "
    print_string r0
    println_int r1
    ret r1
.end
