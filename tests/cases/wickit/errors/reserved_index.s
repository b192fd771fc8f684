; Constant 0 is reserved.
;
; $ bcasm case.s

.target wickit

.func main()
    null
    satisfies #0
    return
.end
