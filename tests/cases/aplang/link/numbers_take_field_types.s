; A number with no type takes that of its field, even if another file defines the field.

.target aplang
.method main()
    .var n
    const n, 2
again:
    const small, -3
    const -1
    put wide
    const ratio, 0.1
    const 7
    put real
    const 1
    sub i32, n, n, stack
    load n
    ifne again

    get small
    call println(i8)
    get wide
    call println(i64)
    get ratio
    call println(f32)
    get real
    call println(f64)
    new Point
    dup
    const 300
    put Point.x
    get Point.x
    call println(i16)
.end

;=== from a source, a binary, an object and an archive
; $ bcasm --run case.s library.s
; $ bcasm library.s && bcasm --run library.apvm case.s --gc
; $ bcasm -c case.s && bcasm ar library.s && bcasm --run case.bco library.bca
;=== a number that states its type or does not fit stays as it is
; $ bcasm wrong.s library.s --message-format short
;--- wrong.s
.target aplang
.method main()
    const 0xffffffff: u32
    put wide
    const small, 300
    const small, 1.5
.end
;=== a float that only its text could round stays as it is
; $ bcasm halfway.s library.s --message-format short
;--- halfway.s
.target aplang
.method main()
    const ratio, 16777217.0000000001
.end
;=== a number that no path reaches stays as it is
; $ bcasm dead.s library.s && bcasm dis dead.apvm | grep const
;--- dead.s
.target aplang
.method main()
    const wide, 1
    return
    const wide, 2
.end
;===

;--- library.s
.target aplang
.global small: i8
.global wide: i64
.global ratio: f32
.global real: f64
.class Point
    .field x: i16
.end
