; Objects and archives can be verified and disassembled.
;
; $ cp "$EXAMPLES"/esharp/linking/*.s .
; $ bcasm -c app.s geometry.s
; $ bcasm ar -o lib.bca geometry.bco
; $ bcasm verify app.bco lib.bca
; $ bcasm dis app.bco
; $ bcasm dis lib.bca
