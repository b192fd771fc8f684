; Objects and archives can be verified and disassembled.
;
; $ cp "$EXAMPLES"/aplang/linking/*.s .
; $ bcasm -c shapes.s app.s
; $ bcasm ar -o lib.bca shapes.bco
; $ bcasm verify app.bco lib.bca
; $ bcasm dis app.bco
; $ bcasm dis lib.bca
