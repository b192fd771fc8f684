.target aplang

.method twice(n: i32) -> i32
    add i32, n, n
    return
.end
