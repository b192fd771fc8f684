; A trace shows typed values.
;
; $ bcasm --run case.s --trace

.target aplang

.method main()
    .var x
    const x, 1.5: f32
    new A
    const "hi"
    nop
.end

.class A
.end
