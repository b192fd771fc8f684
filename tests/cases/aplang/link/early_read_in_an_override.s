; An early read is found behind a virtual call whose target can be told.

.target aplang

.class Base
    .method value() -> i32
        const 0
        return
    .end
.end

.method main()
    get a
    pop
.end

;=== the only class that is instantiated
; $ bcasm case.s
.class Derived parent=Base
    .method value() -> i32
        get b
        return
    .end
.end
.method ask(object: Base) -> i32
    load object
    call Base.value()
    return
.end
.init a: i32
    new Derived
    call ask(Base)
.end
.global b: i32 = 5
;=== a cycle between members
; $ bcasm ar a.s b.s -o lib.bca && bcasm case.s lib.bca
;--- a.s
.target aplang
.class A parent=Base
    .method value() -> i32
        get b
        return
    .end
.end
.init a: i32
    new A
    call Base.value() -> i32
.end
;--- b.s
.target aplang
.class B parent=Base
    .method value() -> i32
        get a
        return
    .end
.end
.init b: i32
    new B
    call Base.value() -> i32
.end
