; An array that is joined to itself.

.target wibble

.func main
    ld 1000
    ld 1
    sys bytes.new
again:
    dup
    sys bytes.concat
    jump again
.end
