; The `mwrt` profile: offsets for places, and `ldc` of both the first item and the pool's start.
.target mwrt

.frozen table
    .slot 16, answer, odd
.end

.const odd, "abc"

.func main stack=3
    ldc #0
    ldc table
    ldsn 1
    binary add
    calln 0
    retn 1
.end

.func answer
    ld 42
    retn 1
.end
