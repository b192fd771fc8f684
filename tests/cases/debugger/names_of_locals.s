; A local is a local, whatever it is called.
;
; $ bcasm debug case.s < commands

.target wibble

.func main
    .var stack0, r1
    ld 7
    retn 0
.end

;--- commands
start
stepi
info locals
info registers
print stack
