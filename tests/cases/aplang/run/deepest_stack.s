; A frame with nearly the deepest stack that the format allows calls and is called like any other.
;
; $ bcasm --run case.s

.target aplang

.method twice(n: i32) -> i32
    add i32, n, n
    return
.end

.method deep(n: i32) -> i32
    load n
    dup
    dup 2
    .rept 16382
        dup 4
    .endr
    call twice
    add i32
    return
.end

.method main()
    .var n
    const n, 1
    .rept 2
        load n
        load n
        call deep
        add i32, n, stack, stack
    .endr
    load n
    call println(i32)
.end
