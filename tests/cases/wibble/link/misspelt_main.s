; A missing `main` is told of a near spelling.
;
; $ bcasm case.s

.target wibble

.func mian
    retn 0
.end
