; Types are checked at their lines, and one fault is one error.
;
; $ bcasm case.s

.target esharp

;=== an operand of another type
.func main
    ldc 1
    ldc 2: i64
    add i32
    inc i32
    ret
.end

;=== too few operands
.func main
    ldc 1
    add i32
    sub i32
    pop
    ret
.end

;=== dyn as a number
.func main
    ldc 1
    cast i32, dyn
    inc i32
    ret
.end

;=== a misspelt type
.func main
    ldc 1
    inc i33
    ret
.end

;=== arithmetic on dyn
.func main
    ldc 1
    inc dyn
    ret
.end

;=== a cast between arrays
.func main
    ldc "a"
    cast [i8], [u8]
    ret
.end

;=== a local of another type
.func main
    ldc 1
    pop
    push u32, 0
    inc i32
    ret
.end

;=== a local that is not there
.func main
    push i32, 0
    ret
.end

;=== an argument of another type
.func main
    ldc 65
    call host.putc
    ret
.end

;=== a result from a function with none
.func main
    ldc 1
    vret i32
    ret
.end

;=== no result
.func f -> u8
    ret
.end

;=== a result that is not dyn
.func f -> dyn
    ldc 1
    vret i32
.end

;=== a subclass as an argument
.class A
.end

.class B parent=A
.end

.func f(A, B)
    push B, 1
    push B, 1
    call f
    ret
.end
