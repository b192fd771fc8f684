; Classes: fields, inheritance and a virtual call, all by name.
.target wacc

.class Square
    .field side
    ; With no function given, this is Square.area.
    .method area
.end

.class Rectangle parent=Square
    .field height
    .method area
.end

.func Square.area
    .arg this
    ldarg r0, this
    getfield r1, r0, Square.side
    mul r1, r1, r1
    ret r1
.end

.func Rectangle.area
    .arg this
    ldarg r0, this
    getfield r1, r0, Rectangle.side
    getfield r2, r0, Rectangle.height
    mul r1, r1, r2
    ret r1
.end

; Takes either shape, and frees it: WACC has no collector.
.func report
    .arg shape
    ldarg r0, shape
    vcall r1, Square.area, r0
    println_int r1
    free r0
    ret r1
.end

.func main
    const r1, 6
    const r2, 7
    newobj r0, Square
    setfield r1, r0, Square.side
    call r3, report, r0
    newobj r0, Rectangle
    setfield r1, r0, Rectangle.side
    setfield r2, r0, Rectangle.height
    call r3, report, r0
    ret r3
.end
