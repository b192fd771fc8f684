; Every relocation of the `wibble` profile, some with a width, on 32-bit words.
.target wibble word_size=32
.entry start bytes=2

.global count, other
.const big, 100000 bytes=2
.const callback, divide

.frozen table
    .slot 7, divide, title, "slot\n"
.end

.data raw
    .byte "raw", 10
.end

.func start
    .var n
    ldc title
    sys io.write
    ldc raw bytes=3
    sys io.write
    ldc table
    ldsn 3
    sys io.write
    ld 2
    stl n
again:
    ldk big
    ldl n
    ld divide
    calln 2
    sys io.write_int
    ldc "\n"
    sys io.write
    ldl n
    ld 1
    binary sub
    stl n
    ldg calls
    stg count
    ldg 0
    stg other
    jump again bytes=2
.end
