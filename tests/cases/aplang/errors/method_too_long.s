; A method has at most 65,536 bytes of code.
;
; $ bcasm case.s

.target aplang

.method main()
    .rept 65537
        nop
    .endr
.end
