; Objects and classes. The machine has neither types nor methods: a class is a frozen object that
; holds functions, and an instance keeps a reference to it in its first slot.
.target wibble

; The slots of a class.
.equ NAME, 0
.equ AREA, 1

; The slots of an instance.
.equ CLASS, 0
.equ WIDTH, 1
.equ HEIGHT, 2

.frozen Rectangle
    .slot "rectangle", rectangle_area
.end

.frozen Triangle
    .slot "triangle", triangle_area
.end

.func rectangle_area
    .arg self
    ldl self
    ldsn WIDTH
    ldl self
    ldsn HEIGHT
    binary mul
    retn 1
.end

.func triangle_area
    .arg self
    ldl self
    ld rectangle_area
    calln 1
    ld 2
    binary div
    retn 1
.end

; Nobody can know how many results a computed call leaves, so the stack size is stated.
.func describe stack=2
    .arg shape
    ldl shape
    ldsn CLASS
    ldsn NAME
    sys io.write
    ldc " of area "
    sys io.write
    ldl shape
    dup
    ldsn CLASS
    ldsn AREA
    calln 1
    sys io.write_int
    ld '\n'
    sys io.write_byte
    retn 0
.end

.macro show class, width, height
    ldc class
    ld width
    ld height
    ; Three slots, all filled from the stack.
    newnn 3, 3
    ld describe
    calln 1
.endm

.func main
    show Rectangle, 3, 4
    show Triangle, 6, 7
    retn 0
.end
