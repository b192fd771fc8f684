; Counts, indices and stack sizes are derived.
;
; $ bcasm case.s
; $ hex case.mw

.target wibble

;=== the smallest program
.func main
    ld 42
    retn 1
.end

;=== every kind of entry
.global a, b

.func f args=2
    .var x
    ldl x
    stg b
    retn 0
.end

.func main
    ldc "hi"
    ldk -1
    ldc "hi"
    ld f
    calln 2
    ld t
    sizen
    sys io.write_int
    retn 1
.end

.frozen t
    .slot f, t, -2
.end
