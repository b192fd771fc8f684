; The smallest frames.

.target wibble

.func main
    ld main
    calln 0
    retn 0
.end
