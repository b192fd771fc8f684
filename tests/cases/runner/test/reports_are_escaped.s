; Names, output and errors are escaped in the report and in JUnit XML. The times in the XML vary,
; so they are taken out.
;
; $ printf '.target wacc\n"\7' > t/broken.s
; $ printf 'x \n' > 't/a&b.stdout'
; $ bcasm test t --junit out.xml
; $ sed 's/ time="[^"]*"//' out.xml

;--- t/a&b.s
.target wacc

.func main
    ldstr r0, "\x1b[2J<\xff>\xef\xbf\xbf"
    print_string r0
    const r0, 0
    ret r0
.end

;--- t/skipped.s
.target wacc

.func main
    ldstr r0, ""
    print_string r0
    const r0, 0
    ret r0
.end
