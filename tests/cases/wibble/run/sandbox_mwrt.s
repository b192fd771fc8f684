; Every access is checked in the `mwrt` profile, where the pool has addresses.
;
; $ bcasm --run case.s

.target mwrt word_size=32

.func main
;=== a size is rounded up
    newnn 5, 0
    size
    retn 1
;=== the size of code
    ldc main
    size
;=== a load past the pool
    ldc main
    ldsn 9
;=== an address inside a word
    ldc main
    ld 2
    binary add
    ldsn 0
;===
.end
