; Input ends with -1, which differs from the byte 255.
;
; $ printf '\377' | bcasm --run case.s

.target wibble

.func main
    sys io.read_byte
    sys io.read_byte
    retn 2
.end
