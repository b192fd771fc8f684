; An operator traps on what it cannot take.
;
; $ bcasm --run case.s

.target wickit

.func main()
;=== a zero divisor
    iconst 1
    iconst 0
    div
;=== a zero modulus of another type
    ubconst 1
    lconst 0
    modeq
;=== a shift by a float
    iconst 1
    const 1.0
    shl
;=== the complement of a float
    const 1.0
    not
;=== a number against a string
    iconst 1
    const "1"
    lst
;=== a character against a number
    chconst 'a'
    iconst 1
    lst
;=== an index into a number
    iconst 1
    iconst 0
    index
;===
    return
.end
