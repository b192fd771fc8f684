; `--gc` keeps what a name can reach: through a property, a contract or an operator.
;
; $ bcasm --run case.s --gc -o case.opp
; $ bcasm dis case.opp

.target wickit

; Prints the value on the stack, which must be empty before a call.
.macro show
    store 99
    const host.println
    load 99
    invoke
.endm

.func main()
    const n
    getprop read
    show

    const n
    satisfies Asks
    show

    const n
    iconst 3
    add
    show

    const n
    store 0
    load 0
    null
    setprop set
    return
.end

.namespace n
    .global read = 1
    .global asked = 2
    .global unread = "gone"
    .global set
    .func `operator+`(x: Int) -> Int
        load x
        vreturn
    .end
    .func uncalled()
        const 0.25
        vreturn
    .end
.end

.contract Asks
    .prop asked: Int
.end

.contract Unused
.end
