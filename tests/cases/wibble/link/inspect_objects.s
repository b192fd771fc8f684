; Objects and archives can be verified and disassembled.
;
; $ cp "$EXAMPLES"/wibble/linking/*.s .
; $ bcasm -c app.s list.s
; $ bcasm ar -o lib.bca list.bco
; $ bcasm verify app.bco lib.bca
; $ bcasm dis app.bco
; $ bcasm dis lib.bca
