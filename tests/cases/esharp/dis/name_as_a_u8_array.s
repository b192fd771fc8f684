; A name can be an array of `u8`.
;
; $ bcasm case.s
; $ bcasm dis case.esbin
; $ bcasm --run case.esbin

.target esharp

.const name, "f": [u8]

.func #name
    ldc 1
    call host.print
    ret
.end

.func main
    call f
    ret
.end
