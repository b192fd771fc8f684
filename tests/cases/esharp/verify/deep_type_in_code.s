; A type in raw code stops at 255 array levels.
;
; $ bcasm case.s

.target esharp

.func main
    .byte 0x01
    .rept 100_000
        .byte 0x08
    .endr
    .byte 0x02
    ret
.end
