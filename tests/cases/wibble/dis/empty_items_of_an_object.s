; An empty item of a flat pool has no bytes to show it, but the text of its object still defines it.
;
; $ bcasm -c lib.s && bcasm dis lib.bco | tee lib2.s
; $ bcasm --run case.s lib.bco -o first.mwrt
; $ bcasm case.s lib2.s -o second.mwrt && cmp first.mwrt second.mwrt

.target mwrt

.func main
    ldc start
    ldsn 0
    retn 1
.end

;--- lib.s
.target mwrt
.local hidden

.frozen start
.end

.const hidden, ""

.frozen table
    .slot 7
.end

.data end
.end
