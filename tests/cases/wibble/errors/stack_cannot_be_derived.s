; A stack size that cannot be derived is asked for.
;
; $ bcasm case.s

.target wibble

.func main
;=== a computed call
    ldg 0
    calln 0
    retn 0
;=== a loop that grows
again:
    ld 1
    jump again
;=== a computed number of results
    ld main
    calln 0
    ldg 0
    ret
;===
.end
