; Every mode gives the same error.
;
; $ bcasm -o out case.s --message-format short
; $ bcasm --run case.s --message-format short
; $ bcasm -c case.s --message-format short
; $ bcasm --no-verify case.s --message-format short
; $ bcasm verify case.s --message-format short
; $ bcasm roundtrip case.s --message-format short
; $ bcasm debug case.s --message-format short

.target wacc

.func main
    jmp nowhere
    ret r0
.end
