; A wrong operand is explained.
;
; $ bcasm case.s

.target esharp

;=== an integer that needs a type
.func main
    ldc 1 << 31
    ret
.end

;=== an integer out of range
.func main
    ldc 128: i8
    ret
.end

;=== an element out of range
.func main
    ldc [256]: [u8]
    ret
.end

;=== a float as an integer
.func main
    ldc 1.5: i32
    ret
.end

;=== an array with no type
.func main
    ldc [1]
    ret
.end

;=== a misspelt type
.func main
    ldc 1: int
    ret
.end

;=== no type
.func main
    add
    ret
.end

;=== two element types
.func main
    add [i8, i8]
    ret
.end

;=== a local past the last
.func main
    push i32, 256
    ret
.end

;=== too many locals
.func main
    .rept 257
        ldc 1
        pop x
    .endr
    push i32, x
    ret
.end

;=== locals filled out of order
.func main
    .var a, b
    ldc 1
    pop b
    ret
.end

;=== too many argument names
.func main
    .arg a
    ret
.end

;=== no code
.func f
.end
