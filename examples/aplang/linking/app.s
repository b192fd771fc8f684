; Uses the library. The linker finds the types of its fields and results.
.target aplang
.package shapes

.class Square parent=shapes.Shape
    .field side: i32 = 3
    .method area() -> i32
        load this
        get Square.side
        dup
        mul i32
        return
    .end
.end

.local next
.method next() -> Square
    new Square
    return
.end

.method main()
    new shapes.Shape
    call shapes.report(shapes.Shape)
    call next
    call shapes.report(shapes.Shape)
    get shapes.count
    call println(i32)
.end
