; A local name is hidden from other files. `.local` needs a definition in its own file.
;
; $ bcasm lib.s app.s
; $ bcasm undefined.s

;--- lib.s
.target wacc

.local f

.func f
    ret r0
.end

;--- app.s
.func main
    call r0, f
    ret r0
.end

;--- undefined.s
.target wacc

.local f

.func main
    ret r0
.end
