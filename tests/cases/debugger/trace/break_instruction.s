; A trace is no debugger, so `break` still traps.
;
; $ bcasm --run case.s --trace

.target wibble

.func main stack=2
    ld 4
    break
    ld 5
    retn 2
.end
