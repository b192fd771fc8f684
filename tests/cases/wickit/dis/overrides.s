; Each override is printed where it is needed.
;
; $ bcasm --no-verify case.s
; $ bcasm dis case.opp

.target wickit

;=== wide forms
.init
    iconst 1 wide
again:
    gotow again
.end

;=== bytes that are no instructions
.init
    goto #1
    .byte 0xff, 0x4b
.end

;=== a second copy of a constant
.pool
    .const "a"
    .const "a"
.end

.init
    const "a" copy=2
.end

;=== a second copy of a name
.pool
    .const Int
    .const b, Int
.end

.global x: ref(#b)

;=== a number as a name and a type
.pool
    .const 5
.end

.global _: #1 name=#1

;=== a type that contains itself
.const t, type({a: #t})
.global x: #t

;=== empty and unusual types
.global x: (all() | generic(7) & any)?
.import any

;=== a shared body
.constructor a
    return
.end

.constructor b body=#a
.end

;=== a function of another type
.func f: Int
    return
.end

;=== a namespace twice
.namespace n
.end

.namespace n duplicate
.end

;=== the header
.header major=2 minor=300 time=1 << 63 init=#7

;=== code that overlaps
.code a
    nop
    return
.end

.code b
    return
.end

.layout
    .byte 9
    .place #a
    .place #b overlap=1
.end
