; A call pays a step for every 256 variables and registers, before its first instruction. Here
; `main` pays 1, `f` pays 3, and there are 3 instructions.
;
; $ bcasm --run case.s --max-steps 0
; $ bcasm --run case.s --max-steps 4
; $ bcasm --run case.s --max-steps 6
; $ bcasm --run case.s --max-steps 7

.target wacc

.func f regs=512 vars=511
    ret r0
.end

.func main regs=256
    call r0, f
    ret r0
.end
