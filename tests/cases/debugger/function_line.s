; The line that opens a function means its first instruction.
;
; $ bcasm debug a.s < commands 2>&1

;--- commands
b 3

;--- a.s
.target wickit

.func main()
    return
.end
