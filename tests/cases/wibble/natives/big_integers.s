; The edges of the functions on big integers.
;
; $ bcasm --run case.s

.target wibble word_size=32

.func main
;=== zero takes one byte
    ld 0
    sys bigint.from_int
    sys bytes.length
    retn 1
;=== -128 takes one byte
    ld -128
    sys bigint.from_int
    sys bytes.length
    retn 1
;=== 128 takes two bytes
    ld 128
    sys bigint.from_int
    sys bytes.length
    retn 1
;=== no bytes are zero
    ldc ""
    sys bigint.to_string
    sys io.write
;=== a value past the word
    ld 1 << 31
    sys bigint.from_int
    sys bigint.neg
    sys bigint.to_int
    retn 2
;=== the remainder
    ld -7
    sys bigint.from_int
    ldc "\x02"
    sys bigint.divmod
    sys bigint.to_int
    retn 2
;=== the quotient
    ld -7
    sys bigint.from_int
    ldc "\x02"
    sys bigint.divmod
    drop
    sys bigint.to_int
    retn 2
;=== a zero divisor
    ldc "a"
    ldc "\0"
    sys bigint.divmod
;=== an underscore
    ldc "1_0"
    sys bigint.from_string
    retn 2
;===
.end
