; Instructions that the fast VM joins or copies do what they do one by one.
;
; $ bcasm --run case.s

.target wacc

.func main
;=== a value that a jump tests is kept if it is read later
    call r1, seven
    const r2, 4
    mod r3, r1, r2
    not r4, r3
    jnz r4, done
    println_int r3
    println_int r4
done:
;=== a negative number is odd, and divides toward zero
    call r1, seven
    neg r1, r1
    const r2, 2
    mod r3, r1, r2
    not r3, r3
    jnz r3, done
    div r3, r1, r2
    println_int r3
    mod r3, r1, r2
    println_int r3
done:
;=== no number is greater than the greatest
    call r1, seven
    const r2, 0x7fffffff
    gt r3, r1, r2
    jnz r3, done
    println_int r1
    gt r3, r1, r2
    not r3, r3
    jnz r3, done
    println_int r2
done:
;=== a sum is both an index and the value stored
    newarray r0, 4, 9
    call r1, seven
    const r2, 1
    add r3, r1, r2
    astore r3, r0, r3, 4
    add r3, r1, r2
    aload r3, r0, r3, 4
    println_int r3
;=== a trap is at the load, not at the addition before it
    newarray r0, 4, 8
    call r1, seven
    const r2, 1
    add r1, r1, r2
    aload r1, r0, r1, 4
;=== a sum is passed among the first arguments and after them
    call r1, seven
    const r2, 1
    sub r3, r1, r2
    call r3, digits, r3, r1, r2, r3, r1
    println_int r3
;=== a register with one constant is 0 until that is written
again:
    add r1, r1, r2
    println_int r1
    const r2, 5
    not r3, r1
    jnz r3, again
;=== a copy that holds on one path only is not used
    call r1, seven
    const r2, 1
    jnz r1, join
    const r2, 2
join:
    add r3, r1, r2
    println_int r3
;=== a trap in a loop's test is at that test on a later round
    const r1, 2
    const r2, 1
test:
    div r3, r1, r1
    jnz r3, body
    jmp done
body:
    println_int r1
    sub r1, r1, r2
    jmp test
done:
;=== the lowest free handle is taken first
    .rept 200
        newpair r1, r0, r0
    .endr
    .for handle, 130, 3, 200, 64, 63
        const r1, handle
        free r1
    .endr
    .rept 6
        newpair r1, r0, r0
        println_int r1
    .endr
;===
    const r0, 0
    ret r0
.end

.func seven
    const r0, 7
    ret r0
.end

; Returns the number that has its five arguments as digits.
.func digits args=5
    const r1, 10
    .for position, 0, 1, 2, 3, 4
        mul r0, r0, r1
        ldarg r2, position
        add r0, r0, r2
    .endr
    ret r0
.end
