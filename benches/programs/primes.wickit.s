; As a compiler emits it: the example compiler's output for primes.tiny, without its `.loc` lines.
.target wickit

.func `is_prime`(Int) -> Int
    .arg `n`
    .var `divisor`
    const 0
    store `divisor`
    const 2
    store `divisor`
while.1:
    load `divisor`
    load `divisor`
    mul
    load `n`
    lte
    gotoif true.3
    iconst 0
    goto end.4
true.3:
    iconst 1
end.4:
    iconst 0
    equ
    gotoif end.2
    load `n`
    load `divisor`
    mod
    const 0
    equ
    gotoif true.6
    iconst 0
    goto end.7
true.6:
    iconst 1
end.7:
    iconst 0
    equ
    gotoif end.5
    const 0
    vreturn
end.5:
    load `divisor`
    const 1
    add
    store `divisor`
    goto while.1
end.2:
    const 1
    vreturn
.end

.func `main`() -> Int
    .var `count`, `n`
    const 0
    store `count`
    const 0
    store `n`
    const 0
    store `count`
    const 2
    store `n`
while.1:
    load `n`
    const 250000
    lst
    gotoif true.3
    iconst 0
    goto end.4
true.3:
    iconst 1
end.4:
    iconst 0
    equ
    gotoif end.2
    load `n`
    store 2
    const `is_prime`
    load 2
    invoke
    iconst 0
    equ
    gotoif end.5
    load `count`
    const 1
    add
    store `count`
end.5:
    load `n`
    const 1
    add
    store `n`
    goto while.1
end.2:
    load `count`
    store 2
    const host.println
    load 2
    invoke
    const 0
    vreturn
.end
