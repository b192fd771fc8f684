; Lines are read without their ends, bad text is replaced, and the exit status is one byte.
;
; $ printf 'a\r\n\n\377b\r' | bcasm --run case.s

.target wickit

; Prints the value on the stack, which must be empty before a call.
.macro show
    store 99
    const host.println
    load 99
    invoke
.endm

.func main()
    .rept 4
        const host.readLine
        invoke
        show
    .endr
    chconst 0xd800
    show
    const host.eprintln
    const main
    invoke
    const host.exit
    iconst -1
    invoke
    return
.end
