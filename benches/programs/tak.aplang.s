; As a compiler emits it: the example compiler's output for tak.tiny, without its `.loc` lines.
.target aplang

.method `tak`(i32, i32, i32) -> i32
    .arg `x`, `y`, `z`
    load `y`
    load `x`
    lt i32
    conv i8 -> i32
    ifeq end.1
    load `x`
    const 1
    sub i32
    load `y`
    load `z`
    call `tak`(i32, i32, i32)
    load `y`
    const 1
    sub i32
    load `z`
    load `x`
    call `tak`(i32, i32, i32)
    load `z`
    const 1
    sub i32
    load `x`
    load `y`
    call `tak`(i32, i32, i32)
    call `tak`(i32, i32, i32)
    return
end.1:
    load `z`
    return
.end

.method `main`() -> i32
    const 24
    const 16
    const 8
    call `tak`(i32, i32, i32)
    call print(i32)
    const "\n"
    call print(String)
    const 0
    return
.end
