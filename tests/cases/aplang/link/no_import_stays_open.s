; A use that is only written like a definition is undefined, and stays open only with `--partial`.
;
; $ bcasm lib.s app.s -o out.apvm
; $ bcasm lib.s app.s --gc --no-verify -o out.apvm
; $ bcasm lib.s app.s --partial -o out.apvm
; $ bcasm dis out.apvm | grep import

;=== the definition takes a local class
;--- lib.s
.target aplang

.local Node

.class Node
.end

.method f(Node)
.end

;--- app.s
.target aplang

.class Node
.end

.method main()
    new Node
    call f(Node) -> ()
.end

;=== the use takes a local class
;--- lib.s
.target aplang

.class Node
.end

.method f(Node)
.end

;--- app.s
.target aplang

.local Node

.class Node
.end

.method main()
    new Node
    call f(Node) -> ()
.end

;=== a method of the built-in class
;--- lib.s
.target aplang

.method String.size(String) -> i64
    const 1: i64
    return
.end

;--- app.s
.target aplang

.method main()
    const "a"
    const "b"
    call String.size(String) -> i64
.end

;=== a top-level method that is written like a built-in one
;--- lib.s
.target aplang

;--- app.s
.target aplang

.method main()
    call `String.length`() -> i64
.end
