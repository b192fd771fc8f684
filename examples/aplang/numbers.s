; Integers have a width but no sign: each instruction says how to read them.
.target aplang

.method main()
    .var bits, two
    const bits, 0xf0: u8
    const two, 2: u8
    div i8, bits, two ; -16 / 2
    call println(i8)
    div u8, bits, two ; 240 / 2
    call println(i8)
    load bits
    call ustr(i8)
    call println(String)

    ; Nothing widens by itself.
    load bits
    conv u8 -> f32
    const 7: f32
    div f32
    call println(f32)
    const 1e300
    conv f64 -> i32 ; saturates
    call println(i32)

    ; `eq` is only for `u8`. Other types compare with `cmp`, which gives -1, 0 or 1.
    const 0.0
    const -0.0
    cmp f64
    ifne different
    const "both zeros are equal"
    call println(String)
different:
.end
