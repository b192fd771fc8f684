; The smallest useful program. `println` is a host function, with an overload for each type.
.target aplang

.method twice(i32) -> i32
    add i32, r0, r0 ; reads two registers and pushes the sum
    return
.end

.method main()
    const "Hello, world!"
    call println(String)
    const 21
    call twice ; with only one overload, the parameters can be left out
    call println(i32)
.end
