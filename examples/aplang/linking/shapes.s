; A library: a class that other files extend, and a global that counts its instances.
.target aplang

.global shapes.count: i32

.class shapes.Shape
    .init serial: i32
        call next
    .end
    .method area() -> i32
        const 0
        return
    .end
    ; Nothing calls this, so `--gc` drops it.
    .method motto() -> String
        const "never printed"
        return
    .end
.end

; Other files cannot see this, and may have a `next` of their own.
.local next
.method next() -> i32
    get shapes.count
    const 1
    add i32
    dup
    put shapes.count
    return
.end

.method shapes.report(shape: shapes.Shape)
    load shape
    get shapes.Shape.serial
    call print(i32)
    const ": area "
    call print(String)
    load shape
    call shapes.Shape.area
    call println(i32)
.end
