; An entry keeps the value that it was pushed with, whatever happens to its source afterwards.
;
; $ bcasm --run case.s

.target aplang

.global total: i32 = 5

.method overwrite(a: i32, b: i32, c: i32) -> i32
    const a, -1
    const b, -1
    const c, -1
    const total, 50
    return a
.end

.method show(a: i32, b: i32)
;=== the register is written
    load a
    load b
    store a
    store b
    sub i32, a, b
;=== the register is stepped
    load a
    add i32, a, a, b
    mul i32, stack, a
;=== a call lies in between
    load a
    get total
    load b
    dup
    dup
    call overwrite
    add i32
    add i32
;=== a copy of a computed entry outlives it
    add i32, a, b
    dup
    store a
    pop
    const 1
    const 2
    const 3
    call overwrite drop
    load a
;=== entries change places
    mul i32, a, b
    load a
    const 100
    dup 2 below=1
    swap
    sub i32
    sub i32
    swap
    sub i32
    sub i32
;=== a comparison outlives its operand
    lt i32, a, b
    const a, 1000
    dup
    ifeq join
    not bool
join:
    conv u8 -> i32
    add i32, a, stack
;===
    call println(i32)
.end

.method main()
    const 3
    const 10
    call show
.end
