; The count of `repeat` is unsigned, in its own width.
;
; $ bcasm --run case.s

.target aplang

.method main()
    const "a"
    const -1: i8
    call String.repeat(i8)
    call String.length
    call println(i64)

    const "a"
    const -1
    call String.repeat(i32)
.end
