; In a bare binary, what a number may stand for stays in its place when a string and a function are
; added. The 3 that is only printed ties nothing down.
;
; $ bcasm case.s -o case.mw
; $ bcasm dis case.mw | tee text.s
; $ sed 's/^\.func main.*/.func added\nretn 0\n.end\n&\nldc "new "\nsys io.write/' text.s > edited.s
; $ bcasm --run edited.s
; $ bcasm --run edited.s --gc
; $ bcasm first.s text.s -o moved.mw --message-format short

.target wibble

.func main stack=2
    ldc Dog
    newnn 1, 1
    ldsn 0
    dup
    ldsn 0
    sys io.write
    ldsn 1
    calln 0
    retn 1
.end

.frozen Dog
    .slot "dog ", legs, 3
.end

.func legs
    ld 3
    sys io.write_int
    ld 4
    retn 1
.end

;--- first.s
.target wibble
.const greeting, "hello"
