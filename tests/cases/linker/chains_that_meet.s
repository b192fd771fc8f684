; A duplicate between two members gives the steps that their chains share only once.
;
; $ bcasm ar hub.s a.s b.s -o lib.bca
; $ bcasm case.s lib.bca

.target wacc
.func main
    call r0, hub
    ret r0
.end

;--- hub.s
.target wacc
.func hub
    call r0, a
    call r0, b
    ret r0
.end

;--- a.s
.target wacc
.func a
    ret r0
.end
.func twice
    ret r0
.end

;--- b.s
.target wacc
.func b
    ret r0
.end
.func twice
    ret r0
.end
