; A stale binary does not overrule its source.
;
; $ bcasm old.s -o a.waccc
; $ bcasm test --bless a.waccc a.s
; $ cat a.stdout

;--- old.s
.target wacc

.func main
    ldstr r0, "old"
    print_string r0
    const r0, 0
    ret r0
.end

;--- a.s
.target wacc

.func main
    ldstr r0, "new"
    print_string r0
    const r0, 0
    ret r0
.end
