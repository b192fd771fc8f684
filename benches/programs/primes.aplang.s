; As a compiler emits it: the example compiler's output for primes.tiny, without its `.loc` lines.
.target aplang

.method `is_prime`(i32) -> i32
    .arg `n`
    .var `divisor`
    const `divisor`, 0
    const 2
    store `divisor`
while.1:
    load `divisor`
    load `divisor`
    mul i32
    load `n`
    le i32
    conv i8 -> i32
    ifeq end.2
    load `n`
    load `divisor`
    rem i32
    const 0
    cmp i32
    const 0: u8
    eq u8
    conv i8 -> i32
    ifeq end.3
    const 0
    return
end.3:
    load `divisor`
    const 1
    add i32
    store `divisor`
    jump while.1
end.2:
    const 1
    return
.end

.method `main`() -> i32
    .var `count`, `n`
    const `count`, 0
    const `n`, 0
    const 0
    store `count`
    const 2
    store `n`
while.1:
    load `n`
    const 250000
    lt i32
    conv i8 -> i32
    ifeq end.2
    load `n`
    call `is_prime`(i32)
    ifeq end.3
    load `count`
    const 1
    add i32
    store `count`
end.3:
    load `n`
    const 1
    add i32
    store `n`
    jump while.1
end.2:
    load `count`
    call print(i32)
    const "\n"
    call print(String)
    const 0
    return
.end
