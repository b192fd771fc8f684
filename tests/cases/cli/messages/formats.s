; Messages can be short or JSON, and the option may come before a subcommand.
;
; $ bcasm bad.s --message-format short
; $ bcasm verify bad.s --message-format json
; $ bcasm --message-format json verify bad.s
; $ bcasm dis cut.waccc --message-format=json

;--- bad.s
.target wacc
.func main
é: jmp nowhere
    ret r0
.end

;--- cut.waccc (hex)
57 41 43 43 5f 56 4d 00  ; the magic, and nothing more
