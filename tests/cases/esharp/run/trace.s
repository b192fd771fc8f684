; A trace shows typed values under their names.
;
; $ bcasm --run case.s --trace

.target esharp

.func main
    ldc 260: u32
    cast u32, u8
    pop low
    push dyn, low
    ret
.end
