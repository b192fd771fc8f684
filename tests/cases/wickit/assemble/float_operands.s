; A 32-bit float in an instruction has exactly its bits, and comes back.
;
; $ bcasm case.s
; $ bcasm dump case.opp
; $ bcasm dis case.opp

.target wickit

.func main()
    const 1.0: Float ; 0x3f800000
    const -0.0: Float ; 0x80000000
    const 1e-45: Float ; 0x00000001
    const nan(0x7f800001): Float ; 0x7f800001
    const -inf: Float ; 0xff800000
    return
.end
