; The edges of the functions on byte arrays.
;
; $ bcasm --run case.s

.target wibble

.func main
;=== too large an array
    ld (1 << 24) + 1
    ld 0
    sys bytes.new
;=== a negative size
    ld -1
    ld 0
    sys bytes.new
;=== too large a concatenation
    ld 1 << 24
    ld 0
    sys bytes.new
    ldc "a"
    sys bytes.concat
;=== an object as an array
    newnn 1, 0
    sys bytes.length
;=== a store into a constant
    ldc "a"
    ld 0
    ld 1
    sys bytes.set
;=== a negative index
    ldc "a"
    ld -1
    sys bytes.get
;=== an index past the end
    ldc "a"
    ld 1
    sys bytes.get
;=== a slice that ends before it starts
    ldc "ab"
    ld 2
    ld 1
    sys bytes.slice
;=== a search for the low byte
    ldc "aba"
    ld 256 + 'a'
    ld 1
    sys bytes.index_of
    retn 1
;=== a search from the end
    ldc "aba"
    ld 'a'
    ld 3
    sys bytes.index_of
    retn 1
;=== a search from past the end
    ldc "aba"
    ld 'a'
    ld 4
    sys bytes.index_of
;=== a backward search
    ldc "aba"
    ld 'a'
    ld 2
    sys bytes.last_index_of
    retn 1
;=== bytes compare as unsigned
    ldc "\xff"
    ldc "ab"
    sys bytes.compare
    retn 1
;=== a copy onto itself
    ldc "abc"
    ldc ""
    sys bytes.concat
    dup
    stl 0
    ld 0
    ld 2
    ldl 0
    ld 1
    sys bytes.copy
    ldl 0
    sys io.write
;=== a copy past the end
    ldc "xy"
    ld 0
    ld 2
    ldc "abc"
    ldc ""
    sys bytes.concat
    ld 2
    sys bytes.copy
;=== a copy to a negative index
    ldc "xy"
    ld 0
    ld 2
    ldc "abc"
    ldc ""
    sys bytes.concat
    ld -1
    sys bytes.copy
;===
.end
