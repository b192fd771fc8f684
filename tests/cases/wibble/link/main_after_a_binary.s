; The first input with an entry point decides, so a `main` after a finished binary gets a warning.
;
; $ bcasm lib.s
; $ bcasm --run lib.mw case.s
; $ bcasm --run case.s lib.mw

.target wibble
.func main
    ld 1
    retn 1
.end

;--- lib.s
.target wibble
.func main
    ld 2
    retn 1
.end
