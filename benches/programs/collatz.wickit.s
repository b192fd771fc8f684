; As a compiler emits it: the example compiler's output for collatz.tiny, without its `.loc` lines.
.target wickit

.func `main`() -> Int
    .var `best`, `n`, `x`, `steps`
    const 0
    store `best`
    const 0
    store `n`
    const 0
    store `x`
    const 0
    store `steps`
    const 0
    store `best`
    const 1
    store `n`
while.1:
    load `n`
    const 40000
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
    store `x`
    const 0
    store `steps`
while.5:
    load `x`
    const 1
    neq
    gotoif true.7
    iconst 0
    goto end.8
true.7:
    iconst 1
end.8:
    iconst 0
    equ
    gotoif end.6
    load `x`
    const 2
    mod
    const 0
    equ
    gotoif true.11
    iconst 0
    goto end.12
true.11:
    iconst 1
end.12:
    iconst 0
    equ
    gotoif else.9
    load `x`
    const 2
    div
    store `x`
    goto end.10
else.9:
    const 3
    load `x`
    mul
    const 1
    add
    store `x`
end.10:
    load `steps`
    const 1
    add
    store `steps`
    goto while.5
end.6:
    load `steps`
    load `best`
    grt
    gotoif true.14
    iconst 0
    goto end.15
true.14:
    iconst 1
end.15:
    iconst 0
    equ
    gotoif end.13
    load `steps`
    store `best`
end.13:
    load `n`
    const 1
    add
    store `n`
    goto while.1
end.2:
    load `best`
    store 4
    const host.println
    load 4
    invoke
    const 0
    vreturn
.end
