; `@FILE` gives arguments, which are quoted as in a shell.
;
; $ cp case.s 'my app.s' && bcasm @all && ls *.waccc
; $ printf 'verify\r\ncase.s\r\n' > windows && bcasm @windows
; $ cp case.s @all && bcasm @all -o @inputs && bcasm verify -- @inputs
; $ bcasm case.s -go @windows && ls @windows*
; $ bcasm -Dgo @inputs.txt && ls my\ app.*
; $ bcasm @missing
; $ bcasm @open
; $ bcasm @loop

.target wacc

.func main
    ret r0
.end

;--- all
# The inputs are in a file of their own.
@inputs -o "my output.waccc"

;--- inputs
my\ app.s

;--- inputs.txt
my\ app.s

;--- open
'case.s

;--- loop
@loop @loop
