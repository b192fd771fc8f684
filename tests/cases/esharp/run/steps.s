; A step is an instruction, and printing a long string costs more.

.target esharp

.func main
;=== a short string
; $ bcasm --run case.s --max-steps 2
; $ bcasm --run case.s --max-steps 3
    ldc "a"
;=== a string of 1,024 bytes
; $ printf %1024s '' | tr ' ' a > long
; $ bcasm --run case.s --max-steps 6 > out
; $ bcasm --run case.s --max-steps 7 > out
    ldc incbin("long")
;===
    call host.print
    ret
.end
