; As a compiler emits it: the example compiler's output for tak.tiny, without its `.loc` lines.
.target wibble word_size=32

.func `tak`
    .arg `x`, `y`, `z`
    ldl `y`
    ldl `x`
    binary lt
    unary not
    if
    jump end.1
    ldl `x`
    ld 1
    binary sub
    ldl `y`
    ldl `z`
    ld `tak`
    calln 3
    ldl `y`
    ld 1
    binary sub
    ldl `z`
    ldl `x`
    ld `tak`
    calln 3
    ldl `z`
    ld 1
    binary sub
    ldl `x`
    ldl `y`
    ld `tak`
    calln 3
    ld `tak`
    calln 3
    retn 1
end.1:
    ldl `z`
    retn 1
.end

.func `main`
    ld 24
    ld 16
    ld 8
    ld `tak`
    calln 3
    sys io.write_int
    ld '\n'
    sys io.write_byte
    ld 0
    sys io.exit
.end
