; Values and frames count as memory.

.target esharp

.func main
;=== values
; $ bcasm --run case.s --max-memory 64
; $ bcasm --run case.s --max-memory 63
    ldc 1
    pop
    ldc 2
;=== frames
; $ bcasm --run case.s --max-memory 1M --max-depth 18446744073709551615
    call main
;===
    ret
.end
