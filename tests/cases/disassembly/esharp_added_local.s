; A `pop` that an edit adds does not change which local a later `push` reads.
;
; $ bcasm case.s && bcasm dis case.esbin -o text.s && cat text.s
; $ awk '{ print } /^.func main/ { print "ldc 9"; print "pop" }' text.s > edited.s
; $ bcasm --run edited.s

.target esharp

.func main()
    ldc 1
    pop
    ldc 2
    pop
    push i32, 1
    call host.println
    ret
.end
