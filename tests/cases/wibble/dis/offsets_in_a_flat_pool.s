; Only a number that is added to the pool's start is taken for an offset. A new function goes after
; the old items, but one that grows moves them, and the build then points at the number.
;
; $ bcasm --run case.s -o case.mwrt
; $ bcasm dis case.mwrt | tee text.s
; $ sed 's/^\.target.*/&\n.func added\nretn 0\n.end/' text.s > added.s
; $ bcasm --run added.s
; $ sed 's/^    retn 2/nop\nnop\nnop\nnop\nnop\nnop\nnop\nnop\n&/' text.s > grown.s
; $ bcasm grown.s

.target mwrt

.func main stack=3
    ldc #0
    ldc table
    ldsn 0
    binary add
    calln 0
    ldc table
    ldsn 1
    retn 2
.end

.func answer
    ld 42
    retn 1
.end

.frozen table
    .slot answer, 24
.end
