; A deep backtrace shows its ends.
;
; $ bcasm debug a.s --max-depth 1000 < commands 2>&1

;--- commands
r
bt

;--- a.s
.target wacc

.func main
    call r0, main
    ret r0
.end
