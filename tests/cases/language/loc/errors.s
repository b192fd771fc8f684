; An error names the compiler's line, until a bare `.loc`.
;
; $ bcasm case.s

.target wacc

.func main
;=== after a .loc
    .loc "p.c", 1
    const r1, 0
    .loc 7, 3
    dvi r0, r0, r1
    .loc
;=== after a bare .loc
    .loc "p.c", 1
    const r1, 0
    .loc 7, 3
    div r0, r0, r1
    .loc
    dvi
;===
    ret r0
.end
