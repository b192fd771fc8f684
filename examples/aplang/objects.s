; Classes with several supers, virtual calls, initialisers, a nested class and a package.
.target aplang

.global made: i32

.class Named
    .field name: String = "something"
    ; Code computes this field's first value, each time an object is made.
    .init serial: i32
        get made
        const 1
        add i32
        dup
        put made
    .end
.end

; A dotted top-level name puts the class in a package.
.class geo.Shape
    .method area() -> f64
        const 0.0
        return
    .end
    .class Style
        .field dashed: i8 = 1
    .end
.end

.class geo.Circle parent=[geo.Shape, Named]
    .field radius: f64 = 1.0
    .method area() -> f64
        .var radius
        load this
        get radius, geo.Circle.radius
        mul f64, radius, radius
        const 3.14
        mul f64
        return
    .end
.end

.method describe(shape: geo.Shape)
    load shape
    checknot Named
    ifne anonymous
    load shape
    get Named.name
    call print(String)
    const " number "
    call print(String)
    load shape
    get Named.serial
    call print(i32)
    jump area
anonymous:
    load shape
    call print(Any)
area:
    const " has area "
    call print(String)
    load shape
    call geo.Shape.area ; virtual: the object's own class decides
    call println(f64)
.end

.method main()
    .var circle
    new geo.Shape
    call describe
    new geo.Circle
    call describe
    new geo.Circle
    store circle
    load circle
    const geo.Circle.name, "wheel" ; a constant can go straight into a field
    load circle
    const 10.0
    put geo.Circle.radius
    load circle
    call describe
    new geo.Shape.Style
    call println(Any)
.end
