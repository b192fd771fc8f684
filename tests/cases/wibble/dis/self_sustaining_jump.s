; A jump that needs its width only because it has it states the width.
;
; $ bcasm case.s
; $ hex case.mw
; $ bcasm dis case.mw | grep jump

.target wibble

.func main
;=== narrow
    jump end
;=== wide
    jump end bytes=2
;===
    .rept 61
        nop
    .endr
end:
    retn 0
.end
