; An index past the end of the constant table cannot be merged, and is shown at its line.
;
; $ bcasm case.s other.s -o out.opp

.target wickit

.func main()
    const #99
    return
.end

;--- other.s
.target wickit
