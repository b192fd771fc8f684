; A step limit stops at the exact instruction. The `break` that is skipped counts too.
;
; $ bcasm --run case.s --max-steps 0
; $ bcasm --run case.s --max-steps 1
; $ bcasm --run case.s --max-steps 2
; $ bcasm --run case.s --max-steps 3
; $ bcasm --run case.s --max-steps 4
; $ bcasm --run case.s --max-steps 5
; $ bcasm --run case.s --max-steps 6
; $ bcasm --run case.s --max-steps 7
; $ bcasm --run case.s --max-steps 8

.target wibble

.func main
    ld 0
    if
    break
    ld f
    calln 0
    retn 0
.end

.func f
    nop
    retn 0
.end
