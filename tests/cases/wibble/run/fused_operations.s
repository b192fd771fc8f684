; Instructions that the fast VM joins or copies do what they do one by one.
;
; $ bcasm --run case.s
; $ bcasm --run case.s --word-size 32

.target wibble

.func main stack=8
    .var x, y, array
    ld 7
    stl x
;=== a negative number divides toward zero
    .for divisor, 2, 3
        ldl x
        unary neg
        ld divisor
        binary div
        ldl x
        unary neg
        ld divisor
        binary mod
    .endr
    retn 4
;=== a product and a sum wrap at the size of a word
    ldl x
    ld 30
    binary lsl
    ld 1
    binary add
    retn 1
;=== inverted operands compare the other way round
    ldl x
    unary inv
    ldl y
    unary inv
    binary lt
    ldl x
    unary inv
    ld -8
    binary lt
    ldl x
    unary inv
    dup
    unary inv
    binary lt
    retn 3
;=== a result that is stored stays on the stack when its local changes again
    ldl x
    ld 1
    binary add
    dup
    stl y
    ld 0
    stl y
    ldl y
    retn 2
;=== a sum is both an index and the value stored
    newnn 9, 0
    dup
    ldl x
    ld 1
    binary add
    dup
    sts
    ldsn 8
    retn 1
;=== an index is some of the bits of a word
    ld 10
    ld 11
    ld 12
    ld 13
    newnn 4, 4
    stl array
    ldl array
    ldl x
    ld 4
    binary div
    lds
    ldl array
    ldl x
    ld 4
    binary mod
    lds
    ldl array
    ldl x
    ld 2
    binary and
    lds
    ldl array
    ldl x
    ld 65
    binary lsr
    lds
    retn 4
;=== an index from a negative word rounds toward zero, and traps at the access if it is negative
    ld 10
    newnn 8, 1
    stl array
    ldl x
    unary neg
    stl x
    ldl array
    ldl x
    ld 8
    binary div
    lds
    sys io.write_int
    ldl array
    ldl x
    ld 8
    binary mod
    ldl x
    sts
    retn 0
;=== some bits of a word are both an index and the value stored
    newnn 4, 0
    dup
    ldl x
    ld 3
    binary and
    dup
    sts
    ldsn 3
    retn 1
;=== a trap is at the read of a byte, not at the addition before it
    ldc "8 bytes."
    ldl x
    ld 1
    binary add
    sys bytes.get
    retn 1
;=== a constant's bytes cannot be written
    ldc "8 bytes."
    ldl x
    ld 0
    sys bytes.set
    retn 0
;=== a small object ends at its last slot
    newnn 2, 0
    ldsn 2
    retn 1
;=== a constant division by zero traps only when it is reached
    ldl x
    sys io.write_int
    ld 1
    ld 0
    binary div
    retn 1
;=== a trap in a loop's test is at that test on a later round
test:
    ld 100
    ldl x
    binary div
    unary not
    if
    jump done
    ldl x
    sys io.write_int
    ldl x
    ld 1
    binary sub
    stl x
    jump test
done:
    retn 0
;=== a loop whose `if` has no jump is translated only so often
again:
    ldl x
    ld 1
    binary sub
    dup
    stl x
    unary not
    if
    retn 0
    ldl x
    sys io.write_int
    ldl y
    if
    nop
    jump again
;===
.end
