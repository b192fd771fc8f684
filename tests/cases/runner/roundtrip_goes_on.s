; `roundtrip` goes on after a failure.
;
; $ bcasm roundtrip p
; $ bcasm roundtrip --run p

;--- p/app/app.s
.target wacc

.func main
    call r0, seven
    println_int r0
    sub r0, r0, r0
    ret r0
.end

;--- p/app/app.stdout
7

;--- p/my lib.s
.target wacc

.func seven
    const r0, 7
    ret r0
.end

;--- p/app/app.link
app.s
../my lib.s

;--- p/trap.s
.target wacc
.func main
    const r0, 0
    div r0, r0, r0
    ret r0
.end

;--- p/cut.waccc (hex)
57 41 43 43 5f 56 4d 00  ; the magic, and nothing more
