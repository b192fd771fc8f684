; By default the heap has 64 MiB. Four arrays cost 16 bytes each besides their content.
;
; $ bcasm --run case.s -D 'BYTES=(16 << 20) - 16'
; $ bcasm --run case.s -D 'BYTES=(16 << 20) - 15'

.target wibble

.func main
    .rept 4
        ld BYTES
        ld 0
        sys bytes.new
    .endr
    retn 0
.end
