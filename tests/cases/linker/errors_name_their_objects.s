; An error about a name says which object it lies in, and why a member is linked.
;
; $ bcasm -c b.s -o debug.bco && bcasm -c b.s -o release.bco
; $ bcasm app.s a.s debug.bco release.bco
; $ bcasm ar a.s b.s -o lib.bca
; $ bcasm app.s lib.bca

;--- app.s
.target wacc

.func main
    call r0, a
    ret r0
.end

;--- a.s
.target wacc

.func a
    call r0, b
    ret r0
.end

;--- b.s
.target wacc

.func b
    call r0, missing
    ret r0
.end
