; A link ends the same with and without `--gc`, even if its fault lies in what nothing uses.
;
; $ bcasm --run case.s other.s
; $ bcasm --run case.s other.s --gc

.target wickit

;=== a duplicate in two files
.global unused
;--- other.s
.target wickit
.global unused
;=== a duplicate in one file
.global unused
.global unused duplicate
;--- other.s
.target wickit
;=== a `main` that holds no function
.global main
;--- other.s
.target wickit
;=== a `main` that is a namespace
.namespace main
.end
;--- other.s
.target wickit
