; A flat pool is aligned to the word.
;
; $ bcasm case.s
; $ hex case.mwrt

;=== 64 bits
.target mwrt

;=== 32 bits
.target mwrt word_size=32

;===
.func main
    ldc t
    ldsn 0
    stg 2
    retn 0
.end

.data d
    .byte 1
.end

.frozen t
    .slot d
.end
