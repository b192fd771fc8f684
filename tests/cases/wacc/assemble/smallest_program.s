; The smallest program has the bytes that the original compiler gives it.
;
; $ bcasm case.s
; $ cmp case.waccc "$VECTORS"/wacc/empty.waccc

.target wacc

.func main
    const r0, 0
    ret r0
.end
