; Input and output: copies standard input in capitals, and then counts its lines.
.target wibble

.global lines

.func main
    .var byte
next:
    sys io.read_byte
    dup
    stl byte
    ; The end of the input reads as -1.
    ld 0
    binary lt
    if
    jump done
    ; A comparison gives 1 or 0, which can simply be added.
    ldl byte
    ld '\n'
    binary eq
    ldg lines
    binary add
    stg lines
    ldl byte
    ld capital
    calln 1
    sys io.write_byte
    jump next
done:
    ldg lines
    sys string.from_int
    ldc " lines\n"
    sys bytes.concat
    sys io.write
    retn 0
.end

.func capital
    .arg letter
    ldl letter
    ldl letter
    ld 'a'
    binary ge
    ldl letter
    ld 'z' + 1
    binary lt
    binary and
    ld 'a' - 'A'
    binary mul
    binary sub
    retn 1
.end
