; Independent errors come in one run.
;
; $ bcasm case.s

.target aplang

.method main()
    ad i32
    const 300: i8
    call printn(String)
    get totl
    jump nowhere
    load
    call A.ares()
    const MISSING
.end

.global total: i32

.class A
    .method area()
    .end
.end
