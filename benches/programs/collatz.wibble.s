; As a compiler emits it: the example compiler's output for collatz.tiny, without its `.loc` lines.
.target wibble word_size=32

.func `main`
    .var `best`, `n`, `x`, `steps`
    ld 0
    stl `best`
    ld 1
    stl `n`
while.1:
    ldl `n`
    ld 40000
    binary lt
    unary not
    if
    jump end.2
    ldl `n`
    stl `x`
    ld 0
    stl `steps`
while.3:
    ldl `x`
    ld 1
    binary eq
    unary not
    unary not
    if
    jump end.4
    ldl `x`
    ld 2
    binary mod
    ld 0
    binary eq
    unary not
    if
    jump else.5
    ldl `x`
    ld 2
    binary div
    stl `x`
    jump end.6
else.5:
    ld 3
    ldl `x`
    binary mul
    ld 1
    binary add
    stl `x`
end.6:
    ldl `steps`
    ld 1
    binary add
    stl `steps`
    jump while.3
end.4:
    ldl `steps`
    unary inv
    ldl `best`
    unary inv
    binary lt
    unary not
    if
    jump end.7
    ldl `steps`
    stl `best`
end.7:
    ldl `n`
    ld 1
    binary add
    stl `n`
    jump while.1
end.2:
    ldl `best`
    sys io.write_int
    ld '\n'
    sys io.write_byte
    ld 0
    sys io.exit
.end
