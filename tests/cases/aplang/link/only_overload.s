; A call to another file's method needs no parameter types if it has one overload.

.target aplang
.package geo
.class Square parent=Shape
.end
.method main()
    const 21
    call twice
    call geo.show
    new Square
    dup
    call Square.compare
    call println(i32)
.end

;=== from a source, a binary, an object and an archive
; $ bcasm --run case.s library.s
; $ bcasm library.s && bcasm --run case.s library.apvm --gc
; $ bcasm -c case.s && bcasm ar library.s && bcasm --run case.bco library.bca
; $ bcasm dis case.bco | tee again.s
; $ bcasm -c again.s && bcasm --run again.bco library.bca
;=== a local overload of a third file does not count
; $ bcasm --run case.s other.s library.s
;--- other.s
.target aplang
.local twice
.method twice(f64)
.end
;=== an exported one does, even in an archive
; $ bcasm case.s library.s other.s
; $ bcasm ar other.s && bcasm case.s library.s other.bca --message-format short
;--- other.s
.target aplang
.method twice(f64)
.end
;=== so does that of a class
; $ sed 's/^.class Shape/&\n.method compare()\n.end/' library.s > more.s && bcasm case.s more.s
;=== a method that stays open needs its types
; $ bcasm case.s --partial --message-format short
;=== a misspelt name
; $ sed 's/call twice/call twise/' case.s > wrong.s && bcasm wrong.s library.s
;=== a bare name is kept apart from the overload that takes nothing
; $ bcasm -c both.s && bcasm dis both.bco
; $ bcasm both.bco library.s --message-format short
;--- both.s
.target aplang
.method main()
    call twice() -> ()
    const 1
    call twice -> i32
    pop
.end
;===

;--- library.s
.target aplang
.class Shape
    .method compare(other: Shape) -> i32
        const 5
        return
    .end
.end
.method twice(n: i32) -> i32
    add i32, n, n
    return
.end
.method geo.show(n: i32)
    load n
    call println(i32)
.end
