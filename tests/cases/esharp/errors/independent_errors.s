; Independent errors come in one run.
;
; $ bcasm case.s

.target esharp

.func main
    ldc 1 +
    call mian
    call host.printn
    ldc nothing
    push i32, x
    ret
.end
