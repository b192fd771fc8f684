; A fault between two files names both.

;=== a declaration that differs
; $ bcasm app.s lib.s

;--- app.s
.target esharp

.declare f(i32)

;=== an argument of another type
; $ bcasm app.s lib.s

;--- app.s
.target esharp

.func main
    ldc 1
    call f
    ret
.end

;=== two definitions
; $ cp lib.s twin.s
; $ bcasm lib.s twin.s

;=== a local function
; $ echo '.local f' >> lib.s
; $ bcasm app.s lib.s

;--- app.s
.target esharp

.func main
    call f
    ret
.end

;=== a declaration that differs, in finished files
; $ bcasm app.s
; $ bcasm lib.s
; $ bcasm app.esbin lib.esbin -o out.esbin

;--- app.s
.target esharp

.declare f

;=== a near spelling, in finished files
; $ bcasm --no-verify app.s
; $ bcasm lib.s
; $ bcasm lib.esbin app.esbin -o out.esbin

;--- app.s
.target esharp

.func main
    call ff
    .import ff
    ret
.end

;===
;--- lib.s
.target esharp

.func f(i64)
    ret
.end
