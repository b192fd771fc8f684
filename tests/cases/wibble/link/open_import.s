; A file cannot hold an open import.
;
; $ cp "$EXAMPLES"/wibble/linking/*.s .
; $ bcasm -c app.s
; $ bcasm --partial app.bco
