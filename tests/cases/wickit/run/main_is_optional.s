; `main` is optional, but must be callable.
;
; $ bcasm --run case.s

.target wickit

;=== no main
;=== a global
.global main
