; `ldc #0` with a name lets `--gc` move items. With a plain number, or by itself, it does not.
;
; $ bcasm --run case.s --gc --map - | cut -f 2,5

.target mwrt

.frozen first
    .slot 1
.end

.frozen second
    .slot 2
.end

.frozen offsets
    .slot second, 8
.end

.func main
    ldc #0
;=== a name
    ldc offsets
    ldsn 0
    binary add
;=== a number
    ldc offsets
    ldsn 1
    binary add
;=== by itself
;===
    ldsn 0
    retn 1
.end
