; A finished file that cannot move is refused.

;=== a computed call
; $ cp "$VECTORS"/wibble/link/*.mw .
; $ bcasm second.mw first.mw -o out.mw

;=== a flat pool
; $ cp "$VECTORS"/wibble/mwrt/profile.mwrt .
; $ bcasm profile.mwrt profile.mwrt -o out.mwrt
