; A command that is typed as another tool would take it gets the right one.
;
; $ bcasm -c case.s
; $ bcasm ar lib.bca case.bco
; $ bcasm ar rcs lib.bca case.bco
; $ bcasm ar -o lib.bca case.bco
; $ bcasm ar lib.bca case.bco
; $ bcasm dis case.s
; $ bcasm dis - < case.s
; $ cat case.s | bcasm - | bcasm dis -

.target wacc
.func main
    ret r0
.end
