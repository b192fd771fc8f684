; Objects and archives can be verified and disassembled.
;
; $ cp "$EXAMPLES"/wacc/linking/*.s .
; $ bcasm -c app.s counter.s
; $ bcasm ar -o lib.bca counter.bco
; $ bcasm verify app.bco lib.bca
; $ bcasm dis app.bco
; $ bcasm dis lib.bca
