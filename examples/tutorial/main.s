; Reads two numbers, and prints their greatest common divisor.
.target wacc

.func main
    read_int r0
    read_int r1
    call r2, gcd, r0, r1
    println_int r2
    ret r2
.end
