; An initialiser that reads a global before it is set gets a warning with both places.

.target aplang

;=== in one file, and in an object
; $ bcasm -c case.s
; $ bcasm -c case.s -W no-init-order
; $ bcasm case.bco -W error=init-order
.init a: i32
    get b
.end
.global b: i32 = 5
;=== behind a branch in a method
; $ bcasm case.s
.init a: i32
    const 1
    call pick(i32)
.end
.method pick(flag: i32) -> i32
    load flag
    ifeq none
    get b
    return
none:
    const 0
    return
.end
.global b: i32 = 5
;=== a virtual call with one possible target
; $ bcasm case.s
.class Base
    .method value() -> i32
        get b
        return
    .end
.end
.class Derived parent=Base
.end
.class Unrelated
    .method value() -> i32
        const 0
        return
    .end
.end
.init a: i32
    new Unrelated drop
    new Derived
    call Base.value()
.end
.global b: i32 = 5
;=== a zero that undoes a change
; $ bcasm case.s
.init first: i32
    get count
    const 1
    add i32
    dup
    put count
.end
.global count: i32 = 0
;=== plain inputs in the wrong order
; $ bcasm case.s lib.s -o out.apvm
; $ bcasm lib.s case.s -o out.apvm
; $ bcasm lib.s && bcasm case.s lib.apvm -o out.apvm
.init a: i32
    get b
.end
;--- lib.s
.target aplang
.global b: i32 = 5
;=== members that need each other
; $ bcasm ar a.s b.s -o lib.bca && bcasm case.s lib.bca -o out.apvm
.method main()
    get a
    pop
.end
;--- a.s
.target aplang
.init a: i32
    get b
.end
;--- b.s
.target aplang
.init b: i32
    get a
.end
