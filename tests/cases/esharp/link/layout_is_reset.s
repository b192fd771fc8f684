; An object keeps its layout when it is alone. Only a real link resets it.
;
; $ bcasm -c case.s
; $ bcasm case.bco
; $ hex case.esbin
; $ bcasm case.s empty.s -o joined.esbin
; $ bcasm plain.s
; $ cmp joined.esbin plain.esbin

.target esharp

.func main
    nop
    ret
.end

.header reserved=[1, 2, 3, 4]

.layout
    .byte 9
.end

;--- empty.s
.target esharp

;--- plain.s
.target esharp

.func main
    nop
    ret
.end
