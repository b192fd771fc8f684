; The count of globals that one file states does not cap those of another, in either order.
;
; $ bcasm --run app.s lib.s
; $ bcasm --run lib.s app.s

;--- app.s
.target mwrt
.header globals=1
.global a

.func main
    ld 5
    stg a
    ldc f
    calln 0
    ldg a
    ldg c
    retn 2
.end

;--- lib.s
.target mwrt
.global b, c

.func f
    ld 7
    stg c
    retn 0
.end
