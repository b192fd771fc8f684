; As a compiler emits it: the example compiler's output for tak.tiny, without its `.loc` lines.
.target wickit

.func `tak`(Int, Int, Int) -> Int
    .arg `x`, `y`, `z`
    load `y`
    load `x`
    lst
    gotoif true.2
    iconst 0
    goto end.3
true.2:
    iconst 1
end.3:
    iconst 0
    equ
    gotoif end.1
    load `x`
    const 1
    sub
    store 3
    load `y`
    store 4
    load `z`
    store 5
    const `tak`
    load 3
    load 4
    load 5
    invoke
    store 3
    load `y`
    const 1
    sub
    store 4
    load `z`
    store 5
    load `x`
    store 6
    const `tak`
    load 4
    load 5
    load 6
    invoke
    store 4
    load `z`
    const 1
    sub
    store 5
    load `x`
    store 6
    load `y`
    store 7
    const `tak`
    load 5
    load 6
    load 7
    invoke
    store 5
    const `tak`
    load 3
    load 4
    load 5
    invoke
    vreturn
end.1:
    load `z`
    vreturn
.end

.func `main`() -> Int
    const 24
    store 0
    const 16
    store 1
    const 8
    store 2
    const `tak`
    load 0
    load 1
    load 2
    invoke
    store 0
    const host.println
    load 0
    invoke
    const 0
    vreturn
.end
