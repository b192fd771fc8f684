; The deepest stack and the last local work.
;
; $ bcasm --run case.s

.target wibble

.func main
    .rept 255
        ld 1
    .endr
    .rept 254
        binary add
    .endr
    stl 254
    ldl 254
    retn 1
.end
