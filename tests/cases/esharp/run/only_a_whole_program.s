; A library verifies, but does not run.
;
; $ bcasm case.s
; $ bcasm --run case.s

.target esharp

;=== no main
.func Main
    ret
.end

;=== main in a class
.class A
    .func main
        ret
    .end
.end

;=== main with no code
.declare main

;=== main with an argument
.func main(i32)
    ret
.end

;=== a main that returns a float
.func main -> f32
    ldc 1: f32
    vret f32
.end

;=== a declaration that dead code calls
.declare f

.func main
    ret
    call f
.end
