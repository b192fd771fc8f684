; The VM leaves its translated code to make each string constant, and comes back with the right
; stack and step count. The program takes 24 steps.
;
; $ bcasm --run case.s --max-steps 24
; $ for n in $(seq 0 23); do bcasm --run case.s --max-steps $n 2>&1 | grep -o 'position.*'; done | xargs

.target wickit

.func main()
    const host.println
    .for text, "a", "b", "c", "d", "e", "f", "g", "h", "i"
        const text
    .endr
    .rept 8
        add
    .endr
    invoke
    return
.end
