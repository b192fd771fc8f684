; Adds up the squares of 1, 2 and 3 in an object. Every format has this program: see docs/formats.md.
.target wibble

.equ SUM, 0 ; the object's only slot

.func square
    .arg n
    ldl n
    dup
    binary mul
    retn 1
.end

.func main
    .var total, i, sum
    newnn 1, 0
    stl total
    ld 3
    stl i
again:
    ldl total
    dup
    ldsn SUM
    ldl i
    ld square
    calln 1
    binary add
    stsn SUM
    ldl i
    ld 1
    binary sub
    dup
    stl i
    if
    jump again

    ldl total
    ldsn SUM
    stl sum
    ldl sum
    ld 10
    binary lt
    if
    jump done
    ldc "large\n"
    sys io.write
done:
    ldl sum
    sys io.write_int
    ld '\n'
    sys io.write_byte
    ldl sum
    sys io.exit
.end
