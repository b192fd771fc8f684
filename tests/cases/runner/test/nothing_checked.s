; A run that checks nothing fails. With only an `.exit` file, any output is unexpected.
;
; $ bcasm test t
; $ bcasm test empty
; $ bcasm test no.s
; $ bcasm test t/a.s
; $ mv b.s t && printf b > t/b.stdout
; $ bcasm test t
; $ printf 0 > t/a.exit
; $ bcasm test t
; $ printf zero > t/a.exit
; $ bcasm test t

;--- t/a.s
.target wacc

.func main
    ldstr r0, "a"
    print_string r0
    const r0, 0
    ret r0
.end

;--- b.s
.target wacc

.func main
    ldstr r0, "b"
    print_string r0
    const r0, 0
    ret r0
.end

;--- empty/notes.txt
