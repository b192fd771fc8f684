; As a person writes it: shapes.lua, with registers as operands and results kept on the stack.
.target aplang

.global first: Shape

.class Shape
    .field next: Shape
    .field width: i32
    .field height: i32

    .method area() -> i32
        const 0
        return
    .end

    .method grow()
    .end
.end

.class Rectangle parent=Shape
    .method area() -> i32
        load this
        get Shape.width
        load this
        get Shape.height
        mul i32
        return
    .end

    .method grow()
        load this
        dup
        get Shape.width
        const 100
        rem i32
        const 1
        add i32
        put Shape.width
    .end
.end

.class Triangle parent=Shape
    .method area() -> i32
        load this
        get Shape.width
        load this
        get Shape.height
        mul i32
        const 2
        div i32
        return
    .end

    .method grow()
        load this
        dup
        get Shape.height
        const 50
        rem i32
        const 2
        add i32
        put Shape.height
    .end
.end

.class Square parent=Shape
    .method area() -> i32
        load this
        get Shape.width
        dup
        mul i32
        return
    .end

    .method grow()
        load this
        dup
        get Shape.width
        const 30
        rem i32
        const 3
        add i32
        put Shape.width
    .end
.end

; Gives a shape its size, and puts it at the front of the list.
.method prepend(shape: Shape, size: i32)
    load shape
    get first
    put Shape.next
    load shape
    put Shape.width, size
    load shape
    const 1
    add i32, size, stack
    put Shape.height
    put first, shape
.end

.method main()
    .var size, total, rounds, shape
    const size, 1
make:
    new Rectangle
    load size
    call prepend
    new Triangle
    load size
    call prepend
    new Square
    load size
    call prepend
    const 1
    add i32, size, size, stack
    const 100
    le i32, size, stack
    ifne make

    const total, 0
    const rounds, 3000
round:
    get shape, first
visit:
    load shape
    call Shape.grow
    load shape
    call Shape.area
    add i32, total, stack
    const 1000003
    rem i32, total, stack, stack
    load shape
    get shape, Shape.next
    load shape
    check Any
    ifne visit

    const 1
    sub i32, rounds, rounds, stack
    load rounds
    ifgt round

    load total
    call println(i32)
.end
