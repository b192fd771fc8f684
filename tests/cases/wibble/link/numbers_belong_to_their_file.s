; Numbered globals and raw indices belong to their own file.
;
; $ bcasm --run app.s lib.s

;--- app.s
.target wibble

.func main
    ld 1
    stg 0
    ld f
    calln 0
    ldg 0
    retn 1
.end

;--- lib.s
.target wibble

.func f
    ld 2
    stg 0
    ldc #1
    sys io.write
    retn 0
.end

.const s, "s"
