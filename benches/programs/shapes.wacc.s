; As a compiler emits it: shapes.lua, put mechanically into the example compiler's style. Every value
; goes through a variable, and every loop tests at its top.
.target wacc

.class Rectangle
    .field next
    .field width
    .field height
    .method area
    .method grow
.end

.class Triangle parent=Rectangle
    .method area
    .method grow
.end

.class Square parent=Rectangle
    .method area
    .method grow
.end

.func Rectangle.area
    .arg self
    ldarg r0, self
    getfield r0, r0, Rectangle.width
    ldarg r1, self
    getfield r1, r1, Rectangle.height
    mul r0, r0, r1
    ret r0
.end

.func Rectangle.grow
    .arg self
    ldarg r0, self
    ldarg r1, self
    getfield r1, r1, Rectangle.width
    const r2, 100
    mod r1, r1, r2
    const r2, 1
    add r1, r1, r2
    setfield r1, r0, Rectangle.width
    const r0, 0
    ret r0
.end

.func Triangle.area
    .arg self
    ldarg r0, self
    getfield r0, r0, Rectangle.width
    ldarg r1, self
    getfield r1, r1, Rectangle.height
    mul r0, r0, r1
    const r1, 2
    div r0, r0, r1
    ret r0
.end

.func Triangle.grow
    .arg self
    ldarg r0, self
    ldarg r1, self
    getfield r1, r1, Rectangle.height
    const r2, 50
    mod r1, r1, r2
    const r2, 2
    add r1, r1, r2
    setfield r1, r0, Rectangle.height
    const r0, 0
    ret r0
.end

.func Square.area
    .arg self
    ldarg r0, self
    getfield r0, r0, Rectangle.width
    ldarg r1, self
    getfield r1, r1, Rectangle.width
    mul r0, r0, r1
    ret r0
.end

.func Square.grow
    .arg self
    ldarg r0, self
    ldarg r1, self
    getfield r1, r1, Rectangle.width
    const r2, 30
    mod r1, r1, r2
    const r2, 3
    add r1, r1, r2
    setfield r1, r0, Rectangle.width
    const r0, 0
    ret r0
.end

.func main
    .var first, i, total, round, shape
    const r0, 0
    stvar r0, first
    const r0, 1
    stvar r0, i
while.1:
    ldvar r0, i
    const r1, 100
    le r0, r0, r1
    not r0, r0
    jnz r0, end.2
    newobj r0, Rectangle
    ldvar r1, first
    setfield r1, r0, Rectangle.next
    ldvar r1, i
    setfield r1, r0, Rectangle.width
    ldvar r1, i
    const r2, 1
    add r1, r1, r2
    setfield r1, r0, Rectangle.height
    stvar r0, first
    newobj r0, Triangle
    ldvar r1, first
    setfield r1, r0, Rectangle.next
    ldvar r1, i
    setfield r1, r0, Rectangle.width
    ldvar r1, i
    const r2, 1
    add r1, r1, r2
    setfield r1, r0, Rectangle.height
    stvar r0, first
    newobj r0, Square
    ldvar r1, first
    setfield r1, r0, Rectangle.next
    ldvar r1, i
    setfield r1, r0, Rectangle.width
    ldvar r1, i
    const r2, 1
    add r1, r1, r2
    setfield r1, r0, Rectangle.height
    stvar r0, first
    ldvar r0, i
    const r1, 1
    add r0, r0, r1
    stvar r0, i
    jmp while.1
end.2:
    const r0, 0
    stvar r0, total
    const r0, 0
    stvar r0, round
while.3:
    ldvar r0, round
    const r1, 3000
    lt r0, r0, r1
    not r0, r0
    jnz r0, end.4
    ldvar r0, first
    stvar r0, shape
while.5:
    ldvar r0, shape
    const r1, 0
    ne r0, r0, r1
    not r0, r0
    jnz r0, end.6
    ldvar r0, shape
    vcall r0, Rectangle.grow, r0
    ldvar r0, total
    ldvar r1, shape
    vcall r1, Rectangle.area, r1
    add r0, r0, r1
    const r1, 1000003
    mod r0, r0, r1
    stvar r0, total
    ldvar r0, shape
    getfield r0, r0, Rectangle.next
    stvar r0, shape
    jmp while.5
end.6:
    ldvar r0, round
    const r1, 1
    add r0, r0, r1
    stvar r0, round
    jmp while.3
end.4:
    ldvar r0, total
    println_int r0
    const r0, 0
    ret r0
.end
