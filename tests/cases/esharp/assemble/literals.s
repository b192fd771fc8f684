; Each literal has its type and bytes, and comes back.
;
; $ bcasm case.s
; $ bcasm dump case.esbin
; $ bcasm dis case.esbin

.target esharp

.func main
    ldc -2
    ldc 'a': U8
    ldc (1 << 64) - 1: u64
    ldc "é": [u8]
    ldc [1, -2]: [i16]
    ldc []: [f64]
    ldc bytes(1, "a"): [[u32]]
    ldc bytes(): data(main)
    ldc bytes(): [function(main)]
    ret
.end
