; A link is found even if it takes more combinations of members than the search tries. In each of
; eight sets, only the second member will do.
;
; $ for n in 1 2 3 4 5 6 7 8; do for m in a ab bc; do sed "s/N/$n/" $m.s > m$n$m.s; done; done
; $ bcasm ar m?a.s m?ab.s m?bc.s -o lib.bca
; $ { echo '.func main'; for n in 1 2 3 4 5 6 7 8; do echo "call r0, b$n"; echo "call r0, a$n"; done; echo 'ret r0'; echo .end; } > app.s
; $ bcasm lib.bca app.s --run --why-extract -

;--- a.s
.target wacc
.func aN
    call r0, cN
    ret r0
.end

;--- ab.s
.target wacc
.func aN
    ret r0
.end
.func bN
    ret r0
.end

;--- bc.s
.target wacc
.func bN
    ret r0
.end
.func cN
    call r0, missing
    ret r0
.end
