; A type error shows where the value came from.
;
; $ bcasm case.s

.target aplang

;=== through a register
.method main()
    .var big
    const big, 1: i64
    load big
    const 2
    swap
    add i32
.end

;=== an argument
.method f(n: f32)
    add i32, n, n
.end
