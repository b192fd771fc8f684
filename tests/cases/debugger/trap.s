; A trap stops with the frames intact.
;
; $ bcasm debug a.s < commands 2>&1

;--- commands
run
bt
p r0
step
step

;--- a.s
.target wacc
.func ratio
    const r0, 7
    div r0, r0, r1
    ret r0
.end
.func main
    call r0, ratio
    ret r0
.end
