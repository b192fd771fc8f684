; A finished file has no symbols, so it cannot be linked.
;
; $ cp "$VECTORS"/wacc/empty.waccc .
; $ bcasm empty.waccc empty.waccc -o out.waccc
