; Running past the end of a function other than `main` is a warning.
;
; $ bcasm case.s

.target wibble

.func main
    nop
.end

.func f
;=== a return that may be skipped
    ld 1
    if
    retn 0
;=== an exit
    ld 1
    sys io.exit
;===
.end
