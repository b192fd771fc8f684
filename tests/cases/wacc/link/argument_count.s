; A call is checked against a function in another file.
;
; $ bcasm lib.s app.s

;--- lib.s
.target wacc

.func f args=2
    ret r0
.end

;--- app.s
.func main
    call r0, f, r0
    ret r0
.end
