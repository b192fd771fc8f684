.target aplang

.global maths.zero: i32 = 0

.method maths.divide(left: i32, right: i32) -> i32
    div i32, left, right
    return
.end
