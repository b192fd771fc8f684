; One array that is far over the limit.

.target wibble

.func main
    .var list
again:
    ldl list
    ld 1 << 24
    ld 1
    sys bytes.new
    newnn 2, 2
    stl list
    jump again
.end
