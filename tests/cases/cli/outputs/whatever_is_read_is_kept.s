; No command overwrites a file that it has read, however it came to read it.
;
; $ bcasm ar case.s -o k.inc
; $ bcasm -c case.s --depfile k.inc
; $ bcasm - -o case.s < case.s
; $ bcasm case.s --map /dev/stdout >> k.inc
; $ bcasm @arguments -o arguments
; $ bcasm case.s -g -o a.waccc && bcasm dis a.waccc -o a.waccc.bcd
; $ bcasm -c first.s second.s
; $ bcasm test case.s --bless --junit case.stdout
; $ ln -s k.inc case.stdout && bcasm test case.s --bless
; $ rm case.stdout && echo 0 > case.exit && bcasm test case.s --junit k.inc > log
; $ cat k.inc first.bco

.target wacc
.include "k.inc"

.func main
    ret r0
.end

;--- k.inc
.equ K, 1

;--- arguments
case.s

;--- first.s
.target wacc

;--- first.bco
; This is a source, despite its name.

;--- second.s
.target wacc
.include "first.bco"
