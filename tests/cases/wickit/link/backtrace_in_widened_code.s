; A backtrace has the right line after a link has widened the code.
;
; $ bcasm --run padding.s app.s

;--- padding.s
.target wickit

.rept 300, n
    .const n
.endr

;--- app.s
.target wickit

.func main()
    const 1.5
    const 2.5
    null
    getprop x
    return
.end
