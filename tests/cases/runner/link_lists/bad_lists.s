; A bad `.link` list fails.
;
; $ bcasm test p/app
; $ bcasm roundtrip p/app

;=== empty
;--- p/app/app.link
;=== without its own program
;--- p/app/app.link
../my lib.s

;=== with a missing file
;--- p/app/app.link
app.s
gone.s

;===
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
