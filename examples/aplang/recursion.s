; Recursion, overloads and named registers. The result of `main` is the exit status.
.target aplang

.method factorial(n: i64) -> i64
    load n
    ifgt recurse ; branches pop an integer and compare it with 0
    const 1: i64
    return
recurse:
    const 1: i64
    sub i64, n, stack ; n - 1, with the 1 popped
    call factorial
    mul i64, n, stack
    return
.end

.method gcd(a: i32, b: i32) -> i32
    load b
    ifne divide
    return a
divide:
    load b
    rem i32, a, b
    call gcd(i32, i32)
    return
.end

; An overload: the same name with other parameters.
.method gcd(a: i32, b: i32, c: i32) -> i32
    load a
    load b
    call gcd(i32, i32)
    load c
    call gcd(i32, i32)
    return
.end

.method main() -> i32
    .var n, step
    const n, 5: i64
    const step, 5: i64
again:
    load n
    call factorial
    call println(i64)
    add i64, n, n, step ; with three places, the first is the destination
    const 20: i64
    le i64, n, stack
    ifne again
    const 84
    const 126
    const 35
    call gcd(i32, i32, i32)
    return
.end
