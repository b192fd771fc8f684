; Integers of any size are byte arrays. The collector frees each product once the next is made.
.target wibble word_size=32

.func factorial
    .arg n
    ; The product stays on the stack throughout the loop.
    ld 1
    sys bigint.from_int
again:
    ldl n
    unary not
    if
    retn 1
    ldl n
    sys bigint.from_int
    sys bigint.mul
    ldl n
    ld 1
    binary sub
    stl n
    jump again
.end

.func main
    ldc "25! = "
    sys io.write
    ld 25
    ld factorial
    calln 1
    sys bigint.to_string
    sys io.write
    ldc "\n"
    sys io.write
    retn 0
.end
