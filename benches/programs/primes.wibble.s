; As a compiler emits it: the example compiler's output for primes.tiny, without its `.loc` lines.
.target wibble word_size=32

.func `is_prime`
    .arg `n`
    .var `divisor`
    ld 2
    stl `divisor`
while.1:
    ldl `divisor`
    ldl `divisor`
    binary mul
    unary inv
    ldl `n`
    unary inv
    binary ge
    unary not
    if
    jump end.2
    ldl `n`
    ldl `divisor`
    binary mod
    ld 0
    binary eq
    unary not
    if
    jump end.3
    ld 0
    retn 1
end.3:
    ldl `divisor`
    ld 1
    binary add
    stl `divisor`
    jump while.1
end.2:
    ld 1
    retn 1
.end

.func `main`
    .var `count`, `n`
    ld 0
    stl `count`
    ld 2
    stl `n`
while.1:
    ldl `n`
    ld 250000
    binary lt
    unary not
    if
    jump end.2
    ldl `n`
    ld `is_prime`
    calln 1
    unary not
    if
    jump end.3
    ldl `count`
    ld 1
    binary add
    stl `count`
end.3:
    ldl `n`
    ld 1
    binary add
    stl `n`
    jump while.1
end.2:
    ldl `count`
    sys io.write_int
    ld '\n'
    sys io.write_byte
    ld 0
    sys io.exit
.end
