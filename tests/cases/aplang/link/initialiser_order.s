; Archive members are placed by what their initialisers read and set. Every variant prints 7.
;
; $ bcasm ar a.s b.s -o ab.bca && bcasm ar b.s a.s -o ba.bca
; $ bcasm --run case.s last.s ab.bca
; $ bcasm --run ba.bca case.s last.s --gc

.target aplang

.init seven: i32
    const 7
.end

;--- last.s
.target aplang

.init result: i32
    get x
.end

.method main()
    get result
    call println(i32)
.end
;=== a mention that no initialiser runs
;--- a.s
.target aplang
.init x: i32
    get y
.end
.method unused()
    get y
    pop
.end
;--- b.s
.target aplang
.global y: i32 = 7
.method later()
    get x
    pop
.end
;=== between two plain inputs, through a call
;--- a.s
.target aplang
.init x: i32
    call read()
.end
;--- b.s
.target aplang
.method read() -> i32
    get seven
    return
.end
;=== through an override and the initialiser of a field
;--- a.s
.target aplang
.class Base
    .method value() -> i32
        const 0
        return
    .end
.end
.class Box
    .init content: i32
        get y
    .end
.end
.class Derived parent=Base
    .method value() -> i32
        new Box
        get Box.content
        return
    .end
.end
.init x: i32
    new Derived
    call Base.value()
.end
;--- b.s
.target aplang
.init y: i32
    get seven
.end
;=== a member changes a global that a plain input sets and another member reads
;--- a.s
.target aplang
.init x: i32
    get seven
    const 3
    sub i32
.end
.method mention()
    get bumped
    pop
.end
;--- b.s
.target aplang
.init bumped: i32
    const 10
    put seven
    const 0
.end
;=== members that share a counter
;--- a.s
.target aplang
.global count: i32 = 5
.init x: i32
    get count
    const 1
    add i32
    dup
    put count
    const 1
    add i32
.end
.method mention()
    get ticket
    pop
.end
;--- b.s
.target aplang
.init ticket: i32
    get count
    dup
    put count
.end
