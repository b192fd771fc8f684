; The smallest blocks.

.target wacc

.func main
again:
    newpair r0, r0, r0
    jmp again
.end
