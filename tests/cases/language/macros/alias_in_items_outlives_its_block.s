; An item of a `.for` keeps the alias that it names, and not the outer one which that had hidden.
;
; $ bcasm --run case.s

.target wacc
.alias N, 100

.func first
    .alias N, 7
    .for item, N
        ret r0
    .end
    .func main
        const r0, item
        println_int r0
    .endr
    const r0, N
    println_int r0
    ret r0
.end
