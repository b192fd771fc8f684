; Arrays of one byte, seven to an object of a list.

.target wibble

.func main
    .var list
again:
    ldl list
    .rept 7
        ld 1
        ld 0
        sys bytes.new
    .endr
    newnn 8, 8
    stl list
    jump again
.end
