; `dis` writes at most 256 times a file's size, plus 64 MiB. Here that is 67 MiB, and a name of
; 60,000 bytes in each of 2,000 calls would need more.
;
; $ printf '.func f%059999d\n    ret r0\n.end\n' 0 > long.inc
; $ bcasm -g case.s && wc -c < case.waccc
; $ bcasm dis case.waccc

.target wacc
.include "long.inc"

.func main
    .rept 2000
        call r0, #0
    .endr
    ret r0
.end
