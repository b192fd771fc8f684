; Linked with a finished binary, which the debug file then names.
.target esharp

.declare divide(left: i64, right: i64) -> i64
.const greeting, "hello"
.global total: i64

.class Point
    .field x: i32
.end

.func main()
    ldc greeting
    call host.println
    call zero
    pop divisor
    ldc 6: i64
    push i64, divisor
    call divide
    call host.println
    ret
.end
