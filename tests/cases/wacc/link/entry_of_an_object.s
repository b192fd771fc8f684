; The text of an object has `.entry` only if its source had, and an entry point cannot stay open.
;
; $ bcasm -c case.s && bcasm dis case.bco
; $ bcasm --partial case.s

.target wacc
;=== no entry point
;=== an entry point in another file
.entry start
;===

.func helper
    ret r0
.end
