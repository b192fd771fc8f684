; References with and without their types, packages, and each kind of import.
.target aplang
.package maths
.import maths.divide

.const greeting, "hello"

.class demo.Box
    .field size: i32 = 6
    .method halve(by: i32) -> i32
        .var result
        load this
        get demo.Box.size
        load by
        call maths.divide(i32, i32)
        store result
        return result
    .end
.end

.local show
.method show(by: i32)
    new demo.Box
    load by
    call demo.Box.halve
    call println(i32)
.end

.method main()
    const greeting
    call println(String)
    const 2
    call show
    get maths.zero
    call show
.end
