; Names come back from a debug file, but a dump shows the bytes as they are.
;
; $ bcasm -g a.s
; $ bcasm dis a.apvm | diff a.s -
; $ bcasm dump a.apvm

;--- a.s
.target aplang

.const GREETING, "hi"

.method f(i8, `r1`: i32)
    .var x
again:
    const x, GREETING
    load `r1`
    ifeq again
.end
