; Recursion. This keeps to what the original VM runs too, so it builds with --portable.
.target wibble

.func main
    ; A call takes its arguments, and then the function, from the stack.
    ld 10
    ld fib
    calln 1
    ld 20
    ld fib
    calln 1
    retn 2
.end

.func fib
    .arg n
    ldl n
    ld 2
    binary lt
    ; `if` guards exactly one instruction, which is usually a jump.
    if
    jump small
    ldl n
    ld 1
    binary sub
    ld fib
    calln 1
    ldl n
    ld 2
    binary sub
    ld fib
    calln 1
    binary add
    retn 1
small:
    ldl n
    retn 1
.end
