; Local names are kept apart, and strings that equal them are not touched.
;
; $ bcasm --run app.s lib.s -o out.esbin
; $ bcasm dis out.esbin
; $ bcasm --run --gc app.s lib.s -o out.esbin
; $ bcasm dis out.esbin

;--- app.s
.target esharp

.local own, Box, g

.class Box
.end

.global g: Box

.func own(Box)
    ldc "own"
    call host.print
    ldc 1
    call host.print
    ret
.end

.func main
    ldc bytes(): Box
    call own
    call other
    ret
.end

;--- lib.s
.target esharp

.local own, Box, g

.class Box
.end

.global g: Box

.func own(Box)
    ldc "own"
    call host.print
    ldc 2
    call host.print
    ret
.end

.func other
    ldc bytes(): Box
    call own
    ret
.end
