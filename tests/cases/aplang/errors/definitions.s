; Mistakes in definitions.
;
; $ bcasm case.s

.target aplang

;=== two methods that differ only in their result
.method f()
.end

.method f() -> i8
    const 1: i8
    return
.end

;=== a field twice
.class A
    .field x: i8
    .field x: i16
.end

;=== a cycle of classes
.class A parent=B
.end

.class B parent=A
.end

;=== a super twice
.class A parent=[Any, Any]
.end

;=== a built-in super
.class A parent=String
.end

;=== a built-in name
.class Any
.end

;=== a reserved name
.method `<init>`()
.end

;=== an initial value of another type
.const BIG, 1: i64
.global x: i32 = BIG

;=== an initialiser with no value
.init x: i32
    nop
.end

;=== a cycle of references
.pool
    .ref package, a parent=#0
.end

;=== the wrong index
.pool
    .ref class, Any index=1
.end

;=== an import with no result type
.import f

.method g()
    call f()
.end

;=== an empty name
.global ``: i8
