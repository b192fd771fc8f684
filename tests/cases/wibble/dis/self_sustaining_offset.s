; An offset that needs its width only because it has it states the width.
;
; $ bcasm case.s
; $ bcasm dump case.mwrt --word-size 32 | grep ldc
; $ bcasm dis case.mwrt --word-size 32 | grep ldc

.target mwrt word_size=32

.func main
;=== narrow
    ldc t
;=== wide
    ldc t bytes=2
;===
    .rept 244
        nop
    .endr
    retn 1
.end

.frozen t
    .slot 1
.end
