; A trap keeps the output so far, and exits with 70.
;
; $ bcasm --run case.s --max-depth 20000

.target aplang

.global null: A

.class A
    .field x: i8
    .method m()
    .end
.end

.class B parent=A
.end

.init first: i8
    const 1: i8
    dup
    call print(i8)
.end

.method main()
;=== a zero divisor
    const 1
    const 0
    rem i32
    store r0
;=== a negative exponent
    const 2
    const -1
    pow i32
;=== a failed cast
    new A
    cast B
;=== a field of null
    get null
    get A.x
;=== a field of a subclass
    new A
    get B.x
;=== a method of a subclass
    new A
    call B.m
;=== a method on a string
    const ""
    call A.m
;=== a string's method on an instance
    new A
    call String.length
;=== null as a string
    const ""
    get null
    call String.concat
;=== an index past a string
    const "a"
    const 1: i64
    call String.byteAt
;=== a negative count
    const "ab"
    const -1: i64
    call String.repeat(i64)
;=== endless recursion
    call main
;===
.end
