; A trace that nobody reads ends the run.
;
; $ bcasm --run case.s --trace 2>&1 | head -n 2

.target wacc

.func main
again:
    jmp again
.end
