; Every kind of pool entry, a stated index, and names in code, slots and an integer, on 32-bit words.
.target wibble word_size=32

.const title, "answers\n" index=0
.const callback, answer

.frozen table
    .slot 7, answer, title, "slot\n"
.end

.func main stack=2
    ld title
    sys io.write
    ldc table
    ldsn 3
    sys io.write
    ldk callback
    calln 0
    retn 1
.end

.func answer
    ld 42
    retn 1
.end
