; Arithmetic is defined at its edges.
;
; $ bcasm --run case.s

.target aplang

.method main()
    const -0x80000000: i32
    const -1: i32
    div i32
    call println(i32) ; -2147483648

    const -0x8000000000000000: i64
    const -1: i64
    rem i64
    call println(i64) ; 0

    const -128: i8
    const -1: i8
    idiv i8
    call println(i8) ; -128

    const 1: i32
    const -0x80000000: i32
    sub i32
    call println(i32) ; -2147483647

    const 1: i8
    const 15: i8
    shl i8
    call println(i8) ; -128

    const -4: i16
    const 17: i16
    shr i16
    call println(i16) ; -2

    const 0xfffc: u16
    const 1: u16
    shr u16
    call println(u16) ; 32766

    const -1: i64
    const -1: i64
    ushr i64
    call println(i64) ; 1

    const 0: i32
    const 0: i32
    pow i32
    call println(i32) ; 1

    const 3: u64
    const 0xffffffffffffffff: u64
    pow u64
    call println(u64) ; -6148914691236517205

    const 1: f32
    const 0: f32
    div f32
    call println(f32) ; Infinity

    const -7: f64
    const 2: f64
    idiv f64
    call println(f64) ; -3.0

    const 1e3: f64
    const 1e4: f64
    mul f64
    call println(f64) ; 1.0E7

    const 1: f32
    const 1000: f32
    div f32
    call println(f32) ; 0.001
.end
