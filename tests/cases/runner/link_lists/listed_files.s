; The files in a `.link` list are linked, and are no programs themselves. The list may have a byte
; order mark, carriage returns and empty lines.
;
; $ printf '\357\273\277app.s\r\n\r\n../my lib.s\r\n' > p/app/app.link
; $ bcasm test p
; $ bcasm test p/app/app.s
; $ bcasm test p/app/app.link
; $ bcasm roundtrip p
; $ bcasm roundtrip p/app/app.s
; $ bcasm roundtrip p/app/app.link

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
