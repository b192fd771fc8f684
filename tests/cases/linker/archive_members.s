; A member is linked only when it is needed, whatever the order of the archives.
;
; $ bcasm ar a.s -o one.bca
; $ bcasm ar c.s b.s -o two.bca
; $ bcasm --run two.bca one.bca app.s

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
    print_int r0
    ret r0
.end

;--- c.s
.target wacc

.func c
    call r0, missing
    ret r0
.end
