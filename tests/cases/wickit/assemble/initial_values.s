; An initial value takes the declared type.
;
; $ bcasm --run case.s

.target wickit

; Prints the value on the stack, which must be empty before a call.
.macro show
    store 99
    const host.println
    load 99
    invoke
.endm

.global a: Byte = -3
.global b: Float? = 1
.global c: Char = 'x'
.global d = true
.global e: ULong = 1 << 63
.global f = "text"
.global g = f
.global h

.func main()
    const a
    satisfies Byte
    show ; true

    const b
    show ; 1.0

    const c
    show ; x

    const d
    show ; true

    const e
    show ; 9223372036854775808

    const g
    show ; text

    const h
    show ; null
    return
.end
