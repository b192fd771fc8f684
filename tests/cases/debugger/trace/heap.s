; A trace shows changes to the heap.
;
; $ bcasm --run case.s --trace

.target wacc

.func main
    newpair r0, r1, r1
    const r1, 9
    setsnd r0, r1
    free r0
    ret r0
.end
