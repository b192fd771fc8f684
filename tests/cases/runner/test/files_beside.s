; Sources and binaries are compared with the files beside them.
;
; $ bcasm t/a.s
; $ bcasm test t ./t/a.s
; $ printf '7\n48\n' > t/a.stdout
; $ printf '3\r\n' > t/a.exit
; $ bcasm test t/a.s

;--- t/a.s
.target wacc

.func main
    read_int r0
    println_int r0
    mul r0, r0, r0
    println_int r0
    const r0, 0
    ret r0
.end

;--- t/a.stdin
7

;--- t/a.stdout
7
49
