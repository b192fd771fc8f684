; A number shows as a character where the next instruction takes it for one.
;
; $ bcasm case.s -o case.mw
; $ bcasm dis case.mw

.target wibble

.func main
    ld 39
    sys io.write_byte
    ld 10
    sys io.write_byte
    ld 7
    sys io.write_byte
    ld 233
    sys io.write_byte
    ld 233
    sys string.from_char
    ld 65
    sys io.write_int
    retn 0
.end
