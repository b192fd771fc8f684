; `--why-extract` lists why each member is linked, even when the link fails, and `--whole-archive`
; links the members that nothing needs.
;
; $ bcasm ar crt.s a.s b.s extra.s -o lib.bca
; $ bcasm app.s lib.bca --why-extract -
; $ bcasm app.s --whole-archive lib.bca --why-extract - --run
; $ bcasm --whole-archive lib.bca lib.bca --why-extract why
; $ cat why
; $ bcasm app.s lib.bca --why-extract app.s
; $ bcasm app.s --whole-archive a.s

;--- app.s
.target wacc
.func user_main
    call r0, a
    ret r0
.end

;--- crt.s
.target wacc
.func main
    call r0, user_main
    ret r0
.end

;--- a.s
.target wacc
.func a
    call r0, b
    ret r0
.end

;--- b.s
.target wacc
.func b
    ret r0
.end

;--- extra.s
.target wacc
.func extra
    ret r0
.end
