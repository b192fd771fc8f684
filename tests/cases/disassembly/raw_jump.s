; A raw jump operand is written as it is, even if an operand after it must widen.
;
; $ bcasm case.s -o out && bcasm dis out | tail -n 6

;=== APLang
.target aplang
.method pad()
    .rept 256, i
        const i pooled
        pop
    .endr
.end
.method main()
    jump #4
    const "x"
    pop
    nop
.end
;=== Wickit
.target wickit
.func pad()
    .rept 256, i
        const i
        store 0
    .endr
    return
.end
.func main()
    goto #7
    const "x"
    store 0
    return
.end
