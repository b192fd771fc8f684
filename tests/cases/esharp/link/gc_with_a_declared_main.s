; A file that only declares `main` is a library, and keeps its exports.
;
; $ bcasm --gc case.s -o lib.esbin
; $ bcasm --run app.s lib.esbin

.target esharp

.declare main() -> i32

.func helper() -> i32
    ldc 7
    vret i32
.end

;--- app.s
.target esharp

.func main() -> i32
    call helper
    vret i32
.end
