; Each trap has the original VM's words and a position.
;
; $ bcasm --run case.s

.target wacc

.func main
    newobj r0, A
;=== a null pair
    getfst r0, r1
;=== a reference to nothing
    const r1, 9
    print_ref r1
;=== an object as a string
    print_string r0
;=== the wrong element width
    newarray r0, 4, 1
    aload r0, r0, r1, 1
;=== an index past the end
    newarray r1, 4, 1
    astore r0, r1, r0, 4
;=== a field of another class
    getfield r1, r0, B.x
;=== a slot past the virtual table
    vcall r1, #1, r0
;=== a virtual call with too many arguments
    vcall r1, m, r0
;=== a huge array
    newarray r0, 4, 0xffffffff
;===
    ret r0
.end

.class A
    .method m, main
.end

.class B
    .field x
.end
