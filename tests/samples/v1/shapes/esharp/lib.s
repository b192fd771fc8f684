.target esharp

.func divide(left: i64, right: i64) -> i64
    push i64, left
    push i64, right
    div i64
    vret i64
.end
