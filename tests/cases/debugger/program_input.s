; `run` starts again, and the program's input comes from a file.
;
; $ bcasm debug a.s --stdin seven < commands 2>&1

;--- commands
start
n
run
run < nine
run
run < none

;--- a.s
.target wacc

.func main
    read_int r0
    exit r0
.end

;--- seven
7

;--- nine
9
