; The text of an object keeps its local names, its entry point and a stack size that it states.
;
; $ bcasm -c app.s lib.s
; $ bcasm dis app.bco | tee app2.s
; $ bcasm dis lib.bco | tee lib2.s
; $ bcasm --run app.bco lib.bco -o first.mw
; $ bcasm app2.s lib2.s -o second.mw
; $ cmp first.mw second.mw

;--- app.s
.target wibble
.entry start
.local helper

.func helper
    ldc "\x01"
    stg 0
    retn 0
.end

.func main stack=9
    ld start
    calln 0
    retn 0
.end

;--- lib.s
.target wibble
.local helper

.frozen table
    .slot "text\n", helper, main
.end

.func helper
    ldc "\x01"
    stg 0
    retn 0
.end

.func start
    ldc table
    ldsn 0
    sys io.write
    retn 0
.end
