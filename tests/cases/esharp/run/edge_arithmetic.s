; Arithmetic and casts are defined at their edges.
;
; $ bcasm --run case.s

.target esharp

.func main
    ldc -128: i8
    ldc -1: i8
    div i8
    call host.println ; -128

    ldc -128: i8
    dec i8
    call host.println ; 127

    ldc -32768: i16
    ldc -1: i16
    div i16
    call host.println ; -32768

    ldc -32768: i16
    dec i16
    call host.println ; 32767

    ldc -2147483648: i32
    ldc -1: i32
    div i32
    call host.println ; -2147483648

    ldc -2147483648: i32
    dec i32
    call host.println ; 2147483647

    ldc -9223372036854775808: i64
    ldc -1: i64
    div i64
    call host.println ; -9223372036854775808

    ldc -9223372036854775808: i64
    dec i64
    call host.println ; 9223372036854775807

    ldc 0: u64
    dec u64
    ldc 2: u64
    div u64
    call host.println ; 9223372036854775807

    ldc -7
    ldc 2
    div i32
    call host.println ; -3

    ldc -1.0
    ldc 0.0
    div f64
    call host.println ; -inf

    ldc 0.1: f32
    inc f32
    call host.println ; 1.1

    ldc 1e21
    call host.println ; 1000000000000000000000

    ldc 1e10
    cast f64, i16
    call host.println ; 32767

    ldc nan
    cast dyn, u8
    call host.println ; 0

    ldc -1: i8
    cast i8, u32
    call host.println ; 4294967295
    ret
.end
