; A field is found in the nearest class of the lookup order.
;
; $ bcasm --run case.s

.target aplang

.class A parent=[]
    .field x: i32 = 1
.end

.class B parent=A
    .field x: i32 = 2
.end

.class C parent=B
.end

.class D parent=A
.end

.class E parent=C
    .field x: i32 = 3
.end

.class F parent=C
.end

.class G parent=[]
.end

.class H parent=G
.end

.class I parent=[H, D, E]
.end

.class J parent=I
.end

.method main()
;=== found
    new A
    get A.x
    call println(i32) ; 1

    new B
    get B.x
    call println(i32) ; 2

    new C
    get C.x
    call println(i32) ; 2

    new D
    get D.x
    call println(i32) ; 1

    new E
    get E.x
    call println(i32) ; 3

    new F
    get F.x
    call println(i32) ; 2

    new I
    get I.x
    call println(i32) ; 1

    new J
    get J.x
    call println(i32) ; 1
;=== in no super
    new H
    get H.x
;===
.end
