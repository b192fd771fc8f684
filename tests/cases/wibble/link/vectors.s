; Finished files link to the expected bytes, and `--gc` keeps the behaviour.
;
; $ cp "$VECTORS"/wibble/link/*.mw .
; $ bcasm --run first.mw second.mw -o out.mw
; $ cmp out.mw linked.mw
; $ bcasm --run --gc first.mw second.mw
