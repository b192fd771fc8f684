; Tables are checked at their lines.
;
; $ bcasm case.s

.target esharp

;=== code that runs past its end
.func f -> i8
    ldc 1: i8
.end

;=== the name of a host function
.func host.putc
    ret
.end

;=== a declaration and a definition
.declare f

.func f
    ret
.end

;=== a field twice
.class A
    .field x: i8
    .field x: i8
.end

;=== a cycle of classes
.class A parent=B
.end

.class B parent=A
.end

;=== an array of void
.global g: [void]

;=== a modifier that does not apply
.global g: modified(f32, 0x20)

;=== an empty name
.global ``: i8

;=== half an element
.func main
    ldc bytes(1, 2, 3): [u16]
    ret
.end

;=== a constant of a function type
.func main
    ldc bytes(): function(main)
    ret
.end
