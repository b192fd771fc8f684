; An undefined name shows its line even from an object.
;
; $ cp "$EXAMPLES"/wibble/linking/*.s .
; $ bcasm -c app.s
; $ bcasm --run app.bco
