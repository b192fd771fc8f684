; The `mwrt` profile refuses what it lacks.
;
; $ bcasm case.s

.target mwrt

.func main
;=== instructions
    ldk 1
    sizen
    newn 1
    sys io.exit
;=== an operator
    binary ge
;=== a function by index
    ld main
;=== a huge immediate
    ld 1 << 62
;=== too many locals
    ldl 63
    retn 1
;=== too much code
    .rept 65536
        nop
    .endr
;===
.end
