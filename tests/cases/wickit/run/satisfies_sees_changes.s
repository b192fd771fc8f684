; The same test of the same object gives another answer once a property or an origin has changed.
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

.template Named
    .prop name: String
    .prop action: () -> void
.end

.func test(value: {})
    load value
    satisfies Named
    show
    return
.end

.macro test_twice
    .rept 2
        const test
        load object
        invoke
    .endr
.endm

.func main()
    .var object, action
    new
    store object
    new
    store action
    load object
    const "a"
    setprop name
    load object
    const test
    setprop action
    test_twice ; no origin
    load object
    invokecon Named
    store object
    test_twice
    load object
    load action
    setprop action
    test_twice ; the action cannot be called
    load action
    const test
    setprop call
    test_twice
    load object
    iconst 1
    setprop name
    test_twice ; the name is no string
    return
.end
