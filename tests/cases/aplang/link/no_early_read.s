; Correct initialisers get no warning, although each of these mentions a global that is set later.
;
; $ bcasm --run case.s -W error

.target aplang

.method main()
    get a
    call println(i32)
.end

;=== a counter that starts at zero
.global count: i32
.method peek() -> i32
    get count
    return
.end
.init before: i32
    call peek()
.end
.init a: i32
    call peek()
    const 1
    add i32
    dup
    put count
.end
;=== a zero is there from the start
.init a: i32
    get b
.end
.global b: i32 = 0
;=== set by a call before it is read
.method prepare()
    const 3
    put b
.end
.init a: i32
    call prepare()
    get b
.end
.global b: i32 = 5
;=== code that is jumped over
.init a: i32
    jump over
    get b
    pop
over:
    const 1
.end
.global b: i32 = 5
;=== a method that is overridden
.class Base
    .method value() -> i32
        get b
        return
    .end
.end
.class Derived parent=Base
    .method value() -> i32
        const 2
        return
    .end
.end
.init a: i32
    new Derived
    call Base.value()
.end
.global b: i32 = 5
