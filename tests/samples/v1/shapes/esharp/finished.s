.target esharp

.func zero() -> i64
    ldc 0: i64
    vret i64
.end
