; Each frame prints a dot, and the 1,025th traps.
;
; $ bcasm --run case.s > dots
; $ wc -c < dots
; $ bcasm --run case.s --max-depth 3

.target esharp

.func main
    ldc '.': u8
    call host.putc
    call main
    ret
.end
