; The smallest frames.

.target wacc

.func main
    call r0, main
    ret r0
.end
