; Structural types: a value satisfies a contract by having the right properties.
.target wickit

.contract Named
    .prop name: String?
.end

.contract Node<T>
    .prop value: T
    .prop next: Node<T>?
.end

.type Number = Int | Long | Double

; Prints a label, and whether a local satisfies a type.
.macro check label, local, type
    const host.println
    const label
    load local
    satisfies type
    add
    invoke
.endm

.func main()
    .var ring, list
    ; An object whose `next` is itself.
    new
    store ring
    load ring
    iconst 7
    setprop value
    load ring
    load ring
    setprop next
    check "a ring of Int: ", ring, Node<Int>
    check "a ring of String: ", ring, Node<String>
    check "named: ", ring, Named
    load ring
    null
    setprop name
    check "named, with a null name: ", ring, Named & {value: Number}
    new
    iconst 1
    const 2.5
    invokecon Array
    store list
    check "an array of Int: ", list, Array<Int>
    check "an array of numbers: ", list, Array<Number>
    return
.end
