; Mistakes in classes.
;
; $ bcasm case.s

.target wacc

;=== its own parent
.class A parent=A
.end

;=== a field twice
.class A
    .field x
    .field x
.end

;=== a method with no function
.class A
    .method m
.end

;=== a width of 2
.class A
    .field x width=2
.end

;=== a size that is too small
.class A size=4
    .field x
.end

;=== an offset that is too large
.class A
    .field x offset=65535
.end

;=== a field outside a class
.field x

;=== a method name with two slots
.class A
    .method m, main
.end

.class B
    .method n, main
    .method m, main
.end

.func f
    vcall r0, m, r0
    ret r0
.end

;===
.func main
    ret r0
.end
