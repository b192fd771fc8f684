; Where two paths bring different depths, the check is left to the run.
;
; $ bcasm --run case.s

.target wibble

.func main
;=== the shallow path
    ld 0
    if
    ld 5
    drop
    retn 0
;=== the deep path
    ld 1
    if
    ld 5
    retn 1
;===
.end
