; Each limit ends a run.

.target wacc

.func main
;=== steps
; $ bcasm --run case.s --max-steps 9
a:
    jmp a
;=== calls
; $ bcasm --run case.s --max-depth 9
; $ bcasm --run case.s --max-memory 4k
    call r0, main
;=== the heap
; $ bcasm --run case.s --max-memory 1M
a:
    newpair r0, r0, r0
    jmp a
;===
    ret r0
.end
