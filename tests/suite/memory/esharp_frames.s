; Frames with operands and locals.

.target esharp

.func main
    .rept 4
        ldc 1
        ldc 2
        pop
    .endr
    call main
    ret
.end
