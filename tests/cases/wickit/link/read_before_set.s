; An initialiser that reads a static property before it is set gets a warning with both places.

.target wickit

;=== an initial value, in a file and in an object
; $ bcasm -c case.s
; $ bcasm case.bco --gc -W error
.global a = b
.global b = 5
;=== computed values in one block
; $ bcasm case.s
.global a
.global b
.func twice() -> Int
    const .
    getprop b
    dup
    add
    vreturn
.end
.init
    const twice
    invoke
    store 0
    const .
    load 0
    setprop a
    const .
    iconst 1
    inc
    setprop b
    return
.end
;=== a function of a later input
; $ bcasm -c case.s
; $ bcasm case.s lib.s -o out.opp
; $ bcasm lib.s case.s -o out.opp
; $ bcasm case.s --partial && bcasm case.opp lib.s -o out.opp
.init
    const greet
    invoke
    return
.end
;--- lib.s
.target wickit
.func greet()
    return
.end
;=== members that need each other
; $ bcasm ar a.s b.s -o lib.bca && bcasm case.s lib.bca -o out.opp
.global c = a
;--- a.s
.target wickit
.global a = b
;--- b.s
.target wickit
.global b = a
