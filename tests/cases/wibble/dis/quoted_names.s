; Names that need quoting come back through a debug file.
;
; $ bcasm -g case.s
; $ bcasm dis case.mw

.target wibble

.global `a b`, add
.entry `x;y`
.const `é`, "s"

.func `x;y`
    .var r1, `nan`
`1`:
    ldl `nan`
    stg `a b`
    ldc `é`
    stl r1
    ld ret
    calln 0
    if
    jump `1`
    retn 0
.end

.func ret
    ldg add
    retn 1
.end
