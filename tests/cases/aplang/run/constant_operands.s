; A constant operand gives what the same value in a register does, for each integer operator and
; type. The program prints how many pairs it compared, and how many of those differed.
;
; $ bcasm --run case.s

.target aplang

.global compared: i32 = 0
.global differing: i32 = 0

.method tally(order: i8)
    get compared
    const 1
    add i32
    put compared
    load order
    ifeq same
    get differing
    const 1
    add i32
    put differing
same:
.end

.macro compare_forms operator, type, result, value
    const value: i64
    conv i64 -> type
    put `held_\{type}`
    get b, `held_\{type}`

    const value: i64
    conv i64 -> type
    operator type, a, stack
    operator type, a, b
    cmp result
    call tally
.endm

.for type, i8, u8, i16, u16, i32, u32, i64, u64
    .global `held_\{type}`: type

    .method `with_\{type}`(wide: i64)
        .var a, b
        load wide
        conv i64 -> type, a
        .for value, 1, 2, 3, 7, 8, 32, 64, 100, 127, -1, -2, -128
            .for operator, add, sub, mul, div, rem, and, or, xor, shl, shr, ushr
                compare_forms operator, type, type, value
            .endr
            .for operator, lt, le, gt, ge, cmp
                compare_forms operator, type, i8, value
            .endr
        .endr
    .end
.endr

.method main()
    .for left, 0, 1, -1, 99, -99, 128, -32768, 0x7fffffff, 0x80000000, 0x7fffffffffffffff, 1 << 63
        .for type, i8, u8, i16, u16, i32, u32, i64, u64
            const left: i64
            call `with_\{type}`
        .endr
    .endr
    get compared
    call println(i32)
    get differing
    call println(i32)
.end
