; A float constant keeps its bits through text.
;
; $ bcasm case.s
; $ bcasm dump case.opp
; $ bcasm dis case.opp

.target wickit

.const 1.0 ; 0x3ff0000000000000
.const -0.0 ; 0x8000000000000000
.const 5e-324 ; 0x0000000000000001
.const nan(0xfff0000000000001) ; 0xfff0000000000001
.const -inf: Float ; 0xff800000
.const 1e-45: Float ; 0x00000001
.const nan(0x7f800001): Float ; 0x7f800001
