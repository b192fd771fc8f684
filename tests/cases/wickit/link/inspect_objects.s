; Objects and archives can be verified and disassembled.
;
; $ cp "$EXAMPLES"/wickit/linking/*.s .
; $ bcasm -c text.s app.s
; $ bcasm ar -o lib.bca text.bco
; $ bcasm verify app.bco lib.bca
; $ bcasm dis app.bco
; $ bcasm dis lib.bca
