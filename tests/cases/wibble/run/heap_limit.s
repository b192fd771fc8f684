; Only what is reachable fills the heap. Each of 100 objects holds itself, and costs 16 bytes and
; two words.

.target wibble

.func main
    .var list, n
again:
;=== garbage
; $ bcasm --run case.s --max-memory 64
    ld 0
;=== kept in a list
; $ bcasm --run case.s --max-memory 3200
; $ bcasm --run case.s --max-memory 3199
    ldl list
;===
    newnn 2, 1
    dup
    dup
    stsn 1
    stl list
    ldl n
    ld 1
    binary add
    dup
    stl n
    ld 100
    binary lt
    if
    jump again
    retn 0
.end
