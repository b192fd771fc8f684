; Integers of any size are byte arrays. The collector frees each product once the next is made.
.target wibble word_size=32
.include "macros.inc"

.func factorial
    .arg n
    .var below
    ; The product stays on the stack throughout the loop.
    ld 1
    sys bigint.from_int
    loop factors, below, 0, ldl n
    compute add, ldl below, ld 1
    sys bigint.from_int
    sys bigint.mul
    endloop factors
    retn 1
.end

.func main
    say "25! = "
    invoke factorial, ld 25
    sys bigint.to_string
    sys io.write
    say "\n"
    retn 0
.end
