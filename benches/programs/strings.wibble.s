; As a person writes it: strings.lua, with the native functions on byte arrays.
.target wibble

.func hash
    .arg text, seed
    .var i, length
    ldl text
    sys bytes.length
    stl length
    ldl seed
next:
    ld 31
    binary mul
    ldl text
    ldl i
    sys bytes.get
    binary add
    ld 1000003
    binary mod

    ldl i
    ld 1
    binary add
    dup
    stl i
    ldl length
    binary lt
    if
    jump next
    retn 1
.end

.func main
    .var digest, length, n
next:
    ldc "item "
    ldl n
    ld 1
    binary add
    dup
    stl n
    sys string.from_int
    sys bytes.concat
    ldc " of the list"
    sys bytes.concat

    dup
    sys bytes.length
    ldl length
    binary add
    stl length
    ldl digest
    ld hash
    calln 2
    stl digest

    ldl n
    ld 100000
    binary lt
    if
    jump next
    ldl digest
    ldl length
    retn 2
.end
