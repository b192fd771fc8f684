; A long string is printed in pieces, which must not part the two units of a character.
;
; $ bcasm --run case.s | tr -d 'a\360\237\230\200' | wc -c
; $ bcasm --run case.s | wc -c

.target wickit

.func main()
    const host.print
    const "a"
    const "😀"
    .rept 15
        dup
        add
    .endr
    add
    invoke
    return
.end
