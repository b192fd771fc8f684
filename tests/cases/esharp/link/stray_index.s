; An index cannot stray into the next input.
;
; $ bcasm --no-verify case.s -o stray.esbin
; $ cp "$VECTORS"/esharp/link/lib.esbin .
; $ bcasm stray.esbin lib.esbin -o out.esbin

.target esharp

.func main
    ldc #1
    ret
.end
