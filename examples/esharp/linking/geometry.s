; A library: it has no `main`.
.target esharp

.local helper

.func helper(a: i64, b: i64) -> i64
    push i64, a
    push i64, b
    mul i64
    vret i64
.end

.func geometry.square_area(side: i64) -> i64
    push i64, side
    push i64, side
    call helper
    vret i64
.end

; Nothing calls this, so `--gc` drops it with its constants.
.func geometry.circumference(diameter: f64) -> f64
    push f64, diameter
    ldc 3.141592653589793
    mul f64
    vret f64
.end
