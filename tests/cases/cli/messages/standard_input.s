; An error in standard input has a place.
;
; $ bcasm - < case.s

.target wacc

.func main
    add r0, r1
    ret r0
.end
