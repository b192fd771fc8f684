; A value on the stack stays as it was pushed, whatever then happens to the local or the static
; property that it came from.
;
; $ bcasm --run case.s

.target wickit

; Prints the only value on the stack.
.macro show
    store 9
    const host.println
    load 9
    invoke
.endm

.global count = 1

.func main()
    .var a, b, counter
    ; A swap: 2, then 1.
    iconst 1
    store a
    iconst 2
    store b
    load a
    load b
    store a
    store b
    load a
    show
    load b
    show

    ; The old count minus the new: -9.
    const count
    const .
    iconst 10
    setprop count
    const count
    sub
    show

    ; An operator sets the count between two reads of it: 10 + 5 + 100.
    new
    dup
    .lambda
        const .
        iconst 100
        setprop count
        iconst 5
        vreturn
    .end
    setprop `operator+`
    store counter
    const count
    load counter
    null
    add
    add
    const count
    add
    show

    ; A result that is stored and kept meets an operator of an object: 3 + 5, and `a` is 3.
    load a
    inc
    dup
    store a
    load counter
    null
    add
    add
    show
    load a
    show
    return
.end
