; Constant divisors on both sides of 32 bits divide the least and the greatest `i64`.
;
; $ bcasm --run case.s

.target aplang

.method divide(a: i64)
    .for divisor, 0xffffffff, 0x100000000, 0x100000001, 0x7fffffffffffffff
        .for operator, div, rem
            load a
            const divisor: i64
            operator i64
            call println(i64)
        .endr
    .endr
.end

.method main()
    const 1 << 63: i64
    call divide
    const 0x7fffffffffffffff: i64
    call divide
.end
