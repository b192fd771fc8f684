; Two outputs that are one file are refused, by any spelling or by default name.
;
; $ mkdir d && ln -s d link
; $ bcasm case.s -o out --map d/../out
; $ bcasm case.s --listing d/text --map link/text
; $ bcasm case.s --depfile case.waccc
; $ bcasm case.s -g --map case.waccc.bcd
; $ cp case.s case.asm && bcasm -c case.s case.asm
; $ bcasm case.s -o log --map /dev/stdout > log
; $ bcasm case.s -o - --map /dev/stdout
; $ bcasm case.s -o /dev/null --map /dev/null --listing /dev/null
; $ ls -A . d
; $ bcasm -c case.s case.s && ls *.bco

.target wacc

.func main
    ret r0
.end
