; The verifier names the function and the offset. Byte 112 is the low half of `ldc`'s operand.
;
; $ cp "$VECTORS"/esharp/hello.esbin .
; $ { head -c 112 hello.esbin; printf '\11'; tail -c +114 hello.esbin; } > bad.esbin
; $ bcasm verify bad.esbin
