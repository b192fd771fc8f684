; Overloads that are written alike but take different classes link, and each call finds its own.
;
; $ bcasm --run first.s second.s app.s
; $ bcasm --run --gc first.s second.s app.s
; $ bcasm -c first.s second.s app.s
; $ bcasm ar second.bco first.bco -o lib.bca
; $ bcasm --run app.bco lib.bca

;=== a nested class and a class in a package
;--- first.s
.target aplang

.class geo
    .class P
    .end
.end

.method f(geo.P)
    const "nested"
    call println(String)
.end

.method first()
    new geo.P
    call f
.end

;--- second.s
.target aplang

.class geo.P
.end

.method f(geo.P)
    const "in a package"
    call println(String)
.end

.method second()
    new geo.P
    call f
.end

;=== two local classes
;--- first.s
.target aplang

.local Node

.class Node
    .class Inner
    .end
.end

.method f(Node)
    const "the first Node"
    call println(String)
.end

.method g(Node.Inner)
.end

.method first()
    new Node
    call f
.end

;--- second.s
.target aplang

.local Node

.class Node
    .class Inner
    .end
.end

.method f(Node)
    const "the second Node"
    call println(String)
.end

.method g(Node.Inner)
.end

.method second()
    new Node
    call f
.end

;=== a number and a class with its name
;--- first.s
.target aplang

.method f(i32)
    const "a number"
    call println(String)
.end

.method first()
    const 1
    call f
.end

;--- second.s
.target aplang

.class `i32`
.end

.method f(`i32`)
    const "a class"
    call println(String)
.end

.method second()
    new `i32`
    call f
.end

;===
;--- app.s
.target aplang

.method main()
    call first()
    call second()
.end
