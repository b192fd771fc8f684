; Objects of one slot.

.target wibble

.func main
    ld 0
again:
    newnn 1, 1
    jump again
.end
