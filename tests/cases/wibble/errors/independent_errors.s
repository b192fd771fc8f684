; Independent errors come in one run.
;
; $ bcasm case.s

.target wibble

.func main
    ld 1 +
    ldc nowhere
    lld 2
    jump lost
    stg none
    retn 0
.end
