; A line that is no statement does not hide the target, or later errors.
;
; $ bcasm a.s

;--- a.s
// note

.target wacc

.func main
    oops
    ret r0
.end
