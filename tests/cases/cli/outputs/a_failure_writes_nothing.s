; Whichever step fails, no output is replaced and no temporary file is left.
;
; $ bcasm case.s -o folder/ --listing case.bco
; $ bcasm -c case.s bad.s --message-format short
; $ bcasm --run case.s --entry other -o case.bco
; $ bcasm gen --target wacc --seed 1 --size 500 -o large.s
; $ ulimit -f 4; bcasm large.s -o case.bco --depfile large.d --listing large.txt
; $ cat case.bco && ls -A

.target wacc

.func main
    ret r0
.end

;--- bad.s
.target wacc
.end

;--- case.bco
old
