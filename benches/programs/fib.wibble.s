; As a person writes it: fib.lua, with the result left for `main` to return.
.target wibble

.func fib
    .arg n
    ldl n
    ld 2
    binary ge
    if
    jump recurse
    ldl n
    retn 1
recurse:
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
.end

.func main
    ld 32
    ld fib
    calln 1
    retn 1
.end
