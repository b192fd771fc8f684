; The text of an object keeps an `.entry` that names another file's function.
;
; $ bcasm -c --target wibble case.s && bcasm dis case.bco
; $ bcasm -c --target mwrt case.s && bcasm dis case.bco

.entry elsewhere

.func own
    retn 0
.end
