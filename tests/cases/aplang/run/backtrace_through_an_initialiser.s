; A backtrace goes through the initialiser of a field.
;
; $ bcasm --run case.s

.target aplang

.class A
    .init x: i32
        const 1
        const 0
        div i32
    .end
.end

.method main()
    new A
.end
