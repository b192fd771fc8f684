; Sums of large numbers, which are all kept.

.target wibble

.func main
    .var list
again:
    ldl list
    ld 3 << 20
    ld 255
    sys bytes.new
    dup
    sys bigint.add
    ld 1 << 20
    ld 1
    sys bytes.new
    newnn 3, 3
    stl list
    jump again
.end
