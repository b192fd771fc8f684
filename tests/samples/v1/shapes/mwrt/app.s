; The `mwrt` profile: a stated count of globals, alignments, and addresses for indices.
.target mwrt word_size=64
.header globals=5

.global count
.const odd, "abc"
.const packed, "de" align=1

.frozen table align=4
    .slot 7, divide, odd
.end

.func main
    ldc odd
    stg count
again:
    ldc table
    ldsn 0
    ldg calls
    ldc divide
    calln 2
    drop
    jump again
.end
