; The profile of the newer mwrt. A function is an address there, so `ldc` pushes it, and the only
; output is what main returns.
.target mwrt

.func gcd
    .arg a, b
    ldl b
    if
    jump divide
    ldl a
    retn 1
divide:
    ldl b
    ldl a
    ldl b
    binary mod
    ldc gcd
    calln 2
    retn 1
.end

.func main
    ld 1071
    ld 462
    ldc gcd
    calln 2
    ; This profile has `le` where the other has `ge`.
    dup
    ld 21
    binary le
    retn 2
.end
