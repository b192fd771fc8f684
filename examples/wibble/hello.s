; A string stands in the instruction; the assembler puts it in the pool.
.target wibble

.func main
    ldc "Hello, world!\n"
    sys io.write
    ; Whatever main returns is printed, one value a line.
    ld 6
    ld 7
    binary mul
    retn 1
.end
