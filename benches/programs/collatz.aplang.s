; As a compiler emits it: the example compiler's output for collatz.tiny, without its `.loc` lines.
.target aplang

.method `main`() -> i32
    .var `best`, `n`, `x`, `steps`
    const `best`, 0
    const `n`, 0
    const `x`, 0
    const `steps`, 0
    const 0
    store `best`
    const 1
    store `n`
while.1:
    load `n`
    const 40000
    lt i32
    conv i8 -> i32
    ifeq end.2
    load `n`
    store `x`
    const 0
    store `steps`
while.3:
    load `x`
    const 1
    cmp i32
    const 0: u8
    ne u8
    conv i8 -> i32
    ifeq end.4
    load `x`
    const 2
    rem i32
    const 0
    cmp i32
    const 0: u8
    eq u8
    conv i8 -> i32
    ifeq else.5
    load `x`
    const 2
    div i32
    store `x`
    jump end.6
else.5:
    const 3
    load `x`
    mul i32
    const 1
    add i32
    store `x`
end.6:
    load `steps`
    const 1
    add i32
    store `steps`
    jump while.3
end.4:
    load `steps`
    load `best`
    gt i32
    conv i8 -> i32
    ifeq end.7
    load `steps`
    store `best`
end.7:
    load `n`
    const 1
    add i32
    store `n`
    jump while.1
end.2:
    load `best`
    call print(i32)
    const "\n"
    call print(String)
    const 0
    return
.end
