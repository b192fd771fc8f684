; `satisfies` on cyclic data, with generic contracts.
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

.contract List<T>
    .prop value: T
    .prop next: List<T>?
.end

.contract Swap<A, B>
    .prop value: A
    .prop next: Swap<B, A>
.end

.contract Settles<A, B>
    .prop next: Settles<A, Array<A>>
.end

.contract Outer<T>
    .contract Inner<U>
        .prop value: U
        .prop next: T
    .end
.end

.contract Bad
    .prop next: Tied
    .prop missing
.end

.contract Tied
    .prop next: Bad
.end

.type Nested = Int | Array<Nested>

.func main()
    ; Local 0 is an object that holds 1 and points at itself.
    new
    store 0
    load 0
    iconst 1
    setprop value
    load 0
    load 0
    setprop next
    load 0
    satisfies List<Int>
    show ; true

    load 0
    satisfies List<Long>
    show ; false

    load 0
    satisfies Swap<Int, Int | String>
    show ; true

    load 0
    satisfies Swap<Int, String>
    show ; false

    load 0
    satisfies Settles<Int, Int>
    show ; true

    load 0
    satisfies Outer.Inner<Int>
    show ; true

    load 0
    satisfies Outer.Inner<String>
    show ; false

    ; `Tied` passes while `Bad` is assumed, and must not be remembered when `Bad` fails.
    load 0
    satisfies Bad | Tied
    show ; false

    new
    iconst 1
    invokecon Array
    dup
    store 1
    getprop push
    load 1
    invoke
    load 1
    satisfies Nested
    show ; true
    return
.end
