; Plain source gives the bytes of the vector.
;
; $ bcasm case.s
; $ cmp case.esbin "$VECTORS"/esharp/hello.esbin

.target esharp

.func main
    ldc "Hello, world!"
    call host.println
    ret
.end
