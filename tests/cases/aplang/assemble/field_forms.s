; Each form of an instruction has its bits, and comes back.
;
; $ bcasm --no-verify case.s
; $ bcasm dump case.apvm | grep position
; $ bcasm dis case.apvm

.target aplang

.import x

.method main()
;=== get
    get x: i32
;=== get into a register, wide
    get r3, x: i32 wide
;=== put
    put x: i32
;=== put, swapped
    put x: i32 swapped
;=== put from a register
    put x: i32, r4 spare=1
;=== an integer into a field
    const x: i8, 7: i8
;=== a float into a wide field
    const x: f32, 1: f32 wide_field spare=1
;=== a pooled constant
    const 7 pooled wide
;=== cast
    cast Any
;=== check
    check Any wide
;=== checknot
    checknot Any spare=1
;=== dup
    dup 2 below=2
;=== return
    return spare=0x7fd
;=== cmp
    cmp u16, stack, stack, r1
;===
.end
