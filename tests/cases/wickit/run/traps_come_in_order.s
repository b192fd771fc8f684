; Of two instructions that would trap, the first does, even if its value is used last or never.
;
; $ bcasm --run case.s

.target wickit

.func main()
;=== a missing method, and then a division by zero in its argument
    new
    getprop absent
    iconst 1
    iconst 0
    div
    invoke
;=== a missing `this`, and then a division by zero
    this
    iconst 1
    iconst 0
    mod
;=== a `this` that is never used
    this
    iconst 0
    vreturn
;=== an index out of range in the argument of `push`
    new
    invokecon Array
    store 0
    load 0
    getprop push
    load 0
    iconst -1
    index
    invoke
;=== a number that is added to a string
    const "a"
    store 0
    iconst 1
    load 0
    add
;=== `null` that is compared with a number
    iconst 1
    load 0
    equ
    store 1
    load 0
    iconst 1
    equ
;===
    return
.end
