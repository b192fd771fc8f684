; Each kind of failure has its status.
;
; $ cp "$EXAMPLES"/hello.s .
; $ bcasm bad.s
; $ bcasm missing.s
; $ bcasm --run bad.s
; $ bcasm --run missing.s
; $ bcasm --run seven.s
; $ bcasm --run trap.s
; $ bcasm --nonsense
; $ bcasm
; $ bcasm -c hello.s bad.s -o x
; $ bcasm -c bad.s hello.s
; $ bcasm -c trap.s seven.s
; $ bcasm --run seven.bco
; $ bcasm - -
; $ bcasm dis hello.s
; $ bcasm verify hello.s
; $ bcasm roundtrip hello.s trap.s
; $ bcasm roundtrip --run hello.s trap.s
; $ bcasm roundtrip empty

;--- bad.s
.target wacc
.func main
é: jmp nowhere
    ret r0
.end

;--- seven.s
.target wacc

.func main
    const r0, 7
    exit r0
    ret r0
.end

;--- trap.s
.target wacc

.func main
    div r0, r0, r0
    ret r0
.end

;--- empty/x.txt
