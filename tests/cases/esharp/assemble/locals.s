; A local goes by name or by number, and an object keeps the names.
;
; $ bcasm --run case.s -o case.esbin
; $ bcasm -c case.s
; $ bcasm dis case.bco
; $ bcasm dis case.bco | bcasm - | cmp - case.esbin

.target esharp

.func f(i32, i32)
    .arg a, b
    .var c
    ldc 3
    pop
    ldc 4
    pop
    ldc 5
    pop d
    ldc 6
    pop a
    .macro show local
        push i32, local
        call host.print
    .endm
    show 0
    show b
    show c
    show 3
    show d
    show a
    ret
.end

.func main
    ldc 1
    ldc 2
    call f
    ret
.end
