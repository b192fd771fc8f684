; A number with no type takes that of the field that it is stored in.

.target aplang
;=== in a const, before a put, and at the end of an initialiser
; $ bcasm --run case.s
; $ bcasm case.s && bcasm dis case.apvm
.init first: i64
    const 4
.end
.method main()
    .var i
    const i, 2
again:
    const small, 255
    const 5000000000
    put large
    const 1
    sub i32, i, i, stack
    load i
    ifne again
    new Box
    dup
    const 1.00000005960464477539062501 ; rounding this twice would give 1
    put Box.ratio
    const wide, 3
    get Box.ratio
    call println(f32)
    get small
    call println(i8)
    get large
    call println(i64)
    get wide
    call println(f64)
    get first
    call println(i64)
.end
.global small: i8
.global large: i64
.global wide: f64
.class Box
    .field ratio: f32
.end
;=== out of range
; $ bcasm case.s --message-format short
.global small: i8
.global single: f32
.method main()
    const small, 256
    const -129
    put small
    const single, 1e300
    const 5000000000
    pop
    const r0, 5000000000
    put small
.end
;=== a stated type, a float for an integer and a register stay as they are
; $ bcasm case.s --message-format short
; $ bcasm case.s --no-verify && bcasm dis case.apvm
.global large: i64
.init other: i8
    const 1: i32
.end
.method main()
    const large, 1: i32
    const 2: i32
    put large
    const large, 1.5
    const r0, 3
    put large, r0
.end
;=== code that no path reaches keeps its bytes
; $ bcasm case.s && bcasm dis case.apvm
.global small: i8
.method main()
    return
    const small, 1000
    const 1
    put small
.end
;=== another file's field
; $ bcasm --run case.s library.s
; $ sed 's/get count/get count: i64/' case.s > typed.s && bcasm --run typed.s library.s
.method main()
    const count, 7
    get count
    call println(i64)
.end
;--- library.s
.target aplang
.global count: i64
