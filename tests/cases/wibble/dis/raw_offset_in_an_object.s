; An `ldc` by number in an `mwrt` object stays one, and one by name keeps its name. The text then
; links to the same bytes as the object, even after another input.
;
; $ bcasm -c lib.s && bcasm dis lib.bco | tee lib2.s
; $ bcasm case.s lib.bco -o first.mwrt
; $ bcasm case.s lib2.s -o second.mwrt --message-format short
; $ cmp first.mwrt second.mwrt

.target mwrt

.func main
    retn 0
.end

;--- lib.s
.target mwrt

.func f
;=== only a number
    ldc #2
    retn 1
;=== a number and a name
    ldc #4
    ldc t
    retn 2
;=== a number that is read through
    ldc #4
    ldsn 0
    retn 1
;=== a number that hits padding
    ldc #3
    ldc t
    retn 2
;=== a number that hits the middle of an item
    ldc #4
    retn 1
;===
.end

.frozen t
    .slot 1, 2, f
.end
