; With `stack=`, the `ldc` of a function before a call assembles, and gets a warning.
;
; $ bcasm case.s
; $ bcasm dis case.mw | tee again.s | grep ldc
; $ bcasm again.s -W error

.target wibble

.func main stack=4
    ldc later
    calln 0
    ldc #1
    calln 0
    ldc later
    drop
    ld later
    calln 0
    retn 0
.end

.func later
    retn 0
.end
