; As a compiler emits it: shapes.lua, put mechanically into the example compiler's style. Every value
; goes through a variable, and every loop tests at its top.
.target wibble

; The slots of an object.
.equ CLASS, 0
.equ NEXT, 1
.equ WIDTH, 2
.equ HEIGHT, 3

; The slots of a class.
.equ AREA, 0
.equ GROW, 1

.frozen Rectangle
    .slot Rectangle.area, Rectangle.grow
.end

.frozen Triangle
    .slot Triangle.area, Triangle.grow
.end

.frozen Square
    .slot Square.area, Square.grow
.end

.func Rectangle.area
    .arg self
    ldl self
    ldsn WIDTH
    ldl self
    ldsn HEIGHT
    binary mul
    retn 1
.end

.func Rectangle.grow
    .arg self
    ldl self
    ldl self
    ldsn WIDTH
    ld 100
    binary mod
    ld 1
    binary add
    stsn WIDTH
    ld 0
    retn 1
.end

.func Triangle.area
    .arg self
    ldl self
    ldsn WIDTH
    ldl self
    ldsn HEIGHT
    binary mul
    ld 2
    binary div
    retn 1
.end

.func Triangle.grow
    .arg self
    ldl self
    ldl self
    ldsn HEIGHT
    ld 50
    binary mod
    ld 2
    binary add
    stsn HEIGHT
    ld 0
    retn 1
.end

.func Square.area
    .arg self
    ldl self
    ldsn WIDTH
    ldl self
    ldsn WIDTH
    binary mul
    retn 1
.end

.func Square.grow
    .arg self
    ldl self
    ldl self
    ldsn WIDTH
    ld 30
    binary mod
    ld 3
    binary add
    stsn WIDTH
    ld 0
    retn 1
.end

.func main stack=8
    .var first, i, total, round, shape
    ld 0
    stl first
    ld 1
    stl i
while.1:
    ld 100
    ldl i
    binary ge
    unary not
    if
    jump end.2
    ldc Rectangle
    ldl first
    ldl i
    ldl i
    ld 1
    binary add
    newnn 4, 4
    stl first
    ldc Triangle
    ldl first
    ldl i
    ldl i
    ld 1
    binary add
    newnn 4, 4
    stl first
    ldc Square
    ldl first
    ldl i
    ldl i
    ld 1
    binary add
    newnn 4, 4
    stl first
    ldl i
    ld 1
    binary add
    stl i
    jump while.1
end.2:
    ld 0
    stl total
    ld 0
    stl round
while.3:
    ldl round
    ld 3000
    binary lt
    unary not
    if
    jump end.4
    ldl first
    stl shape
while.5:
    ldl shape
    ld 0
    binary eq
    unary not
    unary not
    if
    jump end.6
    ldl shape
    ldl shape
    ldsn CLASS
    ldsn GROW
    calln 1
    drop
    ldl total
    ldl shape
    ldl shape
    ldsn CLASS
    ldsn AREA
    calln 1
    binary add
    ld 1000003
    binary mod
    stl total
    ldl shape
    ldsn NEXT
    stl shape
    jump while.5
end.6:
    ldl round
    ld 1
    binary add
    stl round
    jump while.3
end.4:
    ldl total
    sys io.write_int
    ld '\n'
    sys io.write_byte
    retn 0
.end
