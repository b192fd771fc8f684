; A jump into an instruction is refused, but comes back.
;
; $ cp "$VECTORS"/wibble/reject_jump.mw .
; $ bcasm --run reject_jump.mw
; $ bcasm dis reject_jump.mw
