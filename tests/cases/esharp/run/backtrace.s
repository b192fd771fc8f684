; A trap shows the source lines of its calls.
;
; $ bcasm --run case.s

.target esharp

.func main
    call A#m
    ret
.end

.class A
    .func A#m
        ldc 1
        ldc 0
        div i32
        ret
    .end
.end
