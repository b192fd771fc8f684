; A float in an array, and a 64-bit float, keep their bits through text.
;
; $ bcasm case.s
; $ bcasm dump case.esbin
; $ bcasm dis case.esbin

.target esharp

.func main
    ldc [1.0]: [f32] ; 0x3f800000
    ldc [-0.0]: [f32] ; 0x80000000
    ldc [1e-45]: [f32] ; 0x00000001
    ldc [-inf]: [f32] ; 0xff800000
    ldc [nan(0x7f800001)]: [f32] ; 0x7f800001
    ldc 1.0 ; 0x3ff0000000000000
    ldc -0.0 ; 0x8000000000000000
    ldc 5e-324 ; 0x0000000000000001
    ldc nan(0xfff0000000000001) ; 0xfff0000000000001
    ret
.end
