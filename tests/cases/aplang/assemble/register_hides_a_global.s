; A register hides a global of the same name, unless the name has a type.
;
; $ bcasm --run case.s

.target aplang

.global x: i32

.method main()
    .var x
    const x, 1
    const x: i32, 2
    load x
    call print(i32)
    get x
    call print(i32)
.end
