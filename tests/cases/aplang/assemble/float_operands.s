; A 32-bit float in an instruction has exactly its bits, and comes back.
;
; $ bcasm case.s
; $ bcasm dump case.apvm
; $ bcasm dis case.apvm

.target aplang

.method main()
    const 1.0: f32 ; 0x3f800000
    const -0.0: f32 ; 0x80000000
    const 1e-45: f32 ; 0x00000001
    const nan(0x7f800001): f32 ; 0x7f800001
    const -inf: f32 ; 0xff800000
.end
