; A package and a class with one name stay apart.
;
; $ bcasm --no-verify a.s
; $ bcasm dis a.apvm | diff a.s -
; $ bcasm --run a.s

;--- a.s
.target aplang

.method main()
    new `a.B`
    call print(Any)
    new a.B
    get a.B.x
    call print(i32)
.end

.class a.B
.end

.class a
    .class B
        .field x: i32 = 4
    .end
.end
