; `--portable` refuses each difference from the older mwrt at its line.
;
; $ bcasm case.s
; $ bcasm case.s --portable

.target wibble

.func main
;=== an operator
    ld 1
    ld 2
    binary ge
;=== a call with its count on the stack
    ld 0
    ld main
    call
;=== ldk
    ldk 1
;=== sys
    ld 1
    sys io.exit
;=== a huge immediate
    ld 1 << 62
;=== an empty object
    newnn 0, 0
;=== an empty object of a computed size
    ld 0
    ld 0
    new
;=== the size of an object
    newnn 3, 0
    stl 0
    ldl 0
    size
;=== too many locals
    ldl 63
;===
.end
