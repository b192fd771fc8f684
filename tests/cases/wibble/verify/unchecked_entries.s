; `-W unchecked-entry` lists the entries of a binary that may be code and were not checked.
;
; $ bcasm case.s -o case.mw
; $ bcasm verify case.mw
; $ bcasm verify case.mw -W unchecked-entry
; $ bcasm -g case.s -o named.mw
; $ bcasm verify named.mw -W error=unchecked-entry
; $ bcasm verify case.s -W unchecked-entry

.target wibble

.func main stack=1
    ldc table
    ldsn 0
    calln 0
    retn 0
.end

.frozen table
    .slot method, "text"
.end

.func method
    retn 0
.end
