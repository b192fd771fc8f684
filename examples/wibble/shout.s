; Input and output: copies standard input in capitals, and then counts its lines.
.target wibble
.include "macros.inc"

.global lines

.func main
    .var byte
next:
    sys io.read_byte
    stl byte
    ; The end of the input reads as -1.
    jump_if lt, ldl byte, ld 0, done
    ; A comparison gives 1 or 0, which can simply be added.
    compute eq, ldl byte, ld '\n'
    ldg lines
    binary add
    stg lines
    invoke capital, ldl byte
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
    compute ge, ldl letter, ld 'a'
    compute lt, ldl letter, ld 'z' + 1
    binary and
    ld 'a' - 'A'
    binary mul
    binary sub
    retn 1
.end
