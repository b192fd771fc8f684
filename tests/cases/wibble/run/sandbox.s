; Every access is checked.
;
; $ bcasm --run case.s

.target wibble

.func main
;=== a null address
    ld 0
    ldsn 0
;=== a number as an address
    ld 99
    size
;=== an address past an object
    newnn 1, 0
    ld 8
    binary add
    ldsn 0
;=== an address inside a word
    newnn 2, 0
    ld 4
    binary add
    ldsn 0
;=== a negative slot
    newnn 3, 0
    ld -1
    lds
;=== a store past the end
    newnn 3, 0
    ld 1
    stsn 3
;=== a store into a constant
    ldc "12345678"
    ld 1
    stsn 0
;=== a load from half a word
    ldc "123456789"
    ldsn 1
;=== the size of a byte array
    ld 9
    ld 0
    sys bytes.new
    size
    retn 1
;=== a negative size
    ld -1
    ld 0
    new
;=== more values than slots
    ld 1
    ld 2
    new
;=== more values than the stack holds
    ld 2
    ld 1
    new
;=== a negative number of results
    ld -1
    ret
;=== two empty objects differ
    newnn 0, 0
    newnn 0, 0
    binary eq
    retn 1
;=== a skipped `if`
    ld 5
    ld 0
    if
    if
    retn 1
;=== an `if` at the end
    ld 5
    ld 0
    if
;===
.end
