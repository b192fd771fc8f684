; A step limit stops an endless program.
;
; $ bcasm test loop.s --max-steps 1000

;--- loop.s
.target wacc

.func main
again:
    jmp again
.end

;--- loop.stdout
