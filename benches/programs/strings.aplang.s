; As a person writes it: strings.lua, with registers as operands and results kept on the stack.
.target aplang

.method hash(text: String, seed: i32) -> i32
    .var index, length
    const index, 0: i64
    load text
    call String.length
    store length
    jump test
next:
    const 31
    mul i32, seed, stack
    load text
    load index
    call String.byteAt
    add i32
    const 1000003
    rem i32, seed, stack, stack
    const 1: i64
    add i64, index, index, stack
test:
    lt i64, index, length
    ifne next
    return seed
.end

.method main()
    .var digest, length, n, text
    const digest, 0
    const length, 0: i64
    const n, 1
next:
    const "item "
    load n
    call str(i32)
    call String.concat
    const " of the list"
    call String.concat
    store text

    load text
    load digest
    call hash
    store digest
    load text
    call String.length
    add i64, length, length, stack

    const 1
    add i32, n, n, stack
    const 100000
    le i32, n, stack
    ifne next

    load digest
    call println(i32)
    load length
    call println(i64)
.end
