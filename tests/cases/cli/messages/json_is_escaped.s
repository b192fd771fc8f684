; JSON has an escape for each character that could drive a terminal or reorder text.
;
; $ name=$(printf 'a\302\233\342\200\256\177.s') && cp case.s "$name" && bcasm "$name" --message-format json
; $ for name in a*.s; do bcasm dump --json "$name" 2> log | head -n 1 | cut -d , -f 1; done
; $ printf 'Content-Length: 27\r\n\r\n{"id":"\302\233","method":"abc"} ' | bcasm lsp | tail -n 1 | grep -o '"id":"[^"]*"'

.target wacc
.error "\u{9b}31m\u{202e}"
