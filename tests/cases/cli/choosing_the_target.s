; The target comes from `.target`, `--target` or the output's extension, which must agree.
;
; $ cp "$EXAMPLES"/hello.s .
; $ bcasm case.s --target wacc
; $ bcasm case.s -o x.waccc
; $ bcasm case.s
; $ bcasm hello.s -o x.mw
; $ bcasm hello.s --target aplang
; $ bcasm case.s --target wacc -o x.opp

.func main
    ret r0
.end
