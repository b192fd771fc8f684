; As a person writes it: fib.lua, with registers as operands and results kept on the stack.
.target aplang

.method fib(n: i32) -> i32
    const 2
    lt i32, n, stack
    ifeq recurse
    return n
recurse:
    const 1
    sub i32, n, stack
    call fib
    const 2
    sub i32, n, stack
    call fib
    add i32
    return
.end

.method main()
    const 32
    call fib
    call println(i32)
.end
