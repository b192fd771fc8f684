; `--bless` records what happens, in no more files than it needs.
;
; $ bcasm test --bless t
; $ ls t
; $ cat t/hi.stdout
; $ cat t/trap.exit
; $ cat t/trap.stderr
; $ bcasm test --bless t/hi.s t/trap.s

;--- t/trap.s
.target wacc
.func main
    const r0, 0
    div r0, r0, r0
    ret r0
.end

;--- t/hi.s
.target wacc

.func main
    ldstr r0, "hi"
    print_string r0
    const r0, 0
    ret r0
.end

;--- t/bad.s
.target wacc

nonsense
