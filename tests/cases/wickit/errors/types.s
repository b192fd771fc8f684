; Mistakes in types.
;
; $ bcasm case.s

.target wickit

;=== constant 0 as a type
.global x: #0

;=== constant 0 as a reference
.global x: ref(#0)

;=== no type argument
.global x: Array

;=== a global as a type
.global x
.global y: x

;=== a generic parameter that is not there
.global x: generic(0)

;=== a union inside an intersection
.global x: (A | B) & {}
.import A, B

;=== an optional alias
.type A = Int?

;=== a cycle of aliases
.type A = Int | A

;=== a type that contains itself
.const t, type({a: #t})

;=== an empty union
.const t, type(any())
