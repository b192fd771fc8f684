; A property, or a part of a path, means a private name only if that is declared as one.
;
; $ bcasm --run case.s

;=== a private variable is no property
.target wickit
.macro counter
    .private count
    new
    store object
    load object
    iconst 7
    setprop count
    .var count
    const host.println
    load object
    satisfies {count: Int}
    invoke
.endm
.func main()
    .var object
    counter
    const host.println
    load object
    getprop count
    invoke
    return
.end
;=== a private member of a namespace, used above its declaration
.target wickit
.namespace state
    .global count = 100
.end
.macro counter name, value
    .private count
    .func name()
        const state
        iconst value
        setprop count
        const host.println
        const state.count
        invoke
        const host.println
        const state
        getprop "count"
        invoke
        return
    .end
    .namespace state
        .global count = 0
    .end
.endm
counter one, 1
counter two, 2
.func main()
    const one
    invoke
    const two
    invoke
    return
.end
;=== a private field, and a private variable that is spelled as a field is
.target wacc
.class Point
    .field x
.end
.macro holder
    .private x, y
    .class Box
        .field y
    .end
    .func main
        .var x
        const r1, 5
        newobj r0, Point
        setfield r1, r0, Point.x
        getfield r1, r0, Point.x
        newobj r0, Box
        setfield r1, r0, Box.y
        getfield r2, r0, Box.y
        println_int r2
        const r0, 0
        ret r0
    .end
.endm
holder
