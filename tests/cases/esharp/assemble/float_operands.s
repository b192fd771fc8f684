; A 32-bit float in an instruction has exactly its bits, and comes back.
;
; $ bcasm case.s
; $ bcasm dump case.esbin
; $ bcasm dis case.esbin

.target esharp

.func main()
    ldc 1.0: f32 ; 0x3f800000
    ldc -0.0: f32 ; 0x80000000
    ldc 1e-45: f32 ; 0x00000001
    ldc nan(0x7f800001): f32 ; 0x7f800001
    ldc -inf: f32 ; 0xff800000
    ret
.end
