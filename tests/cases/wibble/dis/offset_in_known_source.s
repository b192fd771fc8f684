; With a debug file too, an offset that source wrote as a number gets a warning if its item moves.
;
; $ bcasm -g case.s -o out.mwrt && bcasm dis out.mwrt | tee named.s
; $ bcasm --run named.s
; $ sed 's/retn 1/nop\nnop\nnop\nnop\n&/' named.s > edited.s && bcasm edited.s --message-format short

.target mwrt

.func main
    ldc #0
    ldc outer
    ldsn 0
    binary add
    ldsn 0
    retn 1
.end

.frozen outer
    .slot 32, inner
.end

.frozen inner
    .slot 42
.end
