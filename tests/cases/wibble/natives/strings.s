; The edges of the functions on strings.
;
; $ bcasm --run case.s

.target wibble word_size=32

.func main
;=== an overlong encoding
    ldc "\xc0\x80"
    sys string.valid
    retn 1
;=== the length of a surrogate
    ldc "\xed\xa0\x80"
    sys string.length
;=== a surrogate as a character
    ld 0xd800
    sys string.from_char
;=== an index past the last character
    ldc "é"
    ld 1
    sys string.char_at
;=== a slice counts characters
    ldc "aé€b"
    ld 1
    ld 3
    sys string.slice
    sys io.write
;=== a search counts characters
    ldc "aé€b"
    ldc "b"
    sys string.find
    retn 1
;=== a search for nothing
    ldc ""
    dup
    sys string.find
    retn 1
;=== the least integer
    ldc "-2147483648"
    sys string.to_int
    retn 2
;=== an integer past the word
    ldc "2147483648"
    sys string.to_int
    retn 2
;=== a plus sign
    ldc "+1"
    sys string.to_int
    retn 2
;=== a sign alone
    ldc "-"
    sys string.to_int
    retn 2
;===
.end
