; A computed call finds its callee on every round, wherever in a flat pool that lies.
;
; $ bcasm --run case.s

.target mwrt word_size=32

.func main stack=8
    .var total, rounds
again:
    .for callee, add_one, double
        ldl total
        ldc callee
        ldc apply
        calln 2
        stl total
    .endr
    ldl rounds
    ld 1
    binary add
    dup
    stl rounds
    ld 4
    binary lt
    if
    jump again
;=== the results of both callees are used
;=== a value beside a known callee names no function
    ldl total
    ldc add_one
    ld 1
    binary add
    ldc apply
    calln 2
;===
    ldl total
    retn 1
.end

.func apply stack=8
    .arg value, function
    ldl value
    ldl function
    calln 1
    retn 1
.end

.func add_one
    .arg value
    ldl value
    ld 1
    binary add
    retn 1
.end

; This puts `double` past the part of the pool whose functions are found by their position.
.data padding
    .rept 1100
        .byte "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"
    .endr
.end

.func double
    .arg value
    ldl value
    ld 2
    binary mul
    retn 1
.end
