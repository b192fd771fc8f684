; A member that acts only through its initialiser is linked with `--whole-archive`, `--gc` or not.
;
; $ bcasm ar plugin.s -o plugins.bca
; $ bcasm --run case.s plugins.bca
; $ bcasm --run case.s --whole-archive plugins.bca
; $ bcasm --run --gc --whole-archive plugins.bca case.s
; $ bcasm case.s --whole-archive plugins.bca -o app.opp --depfile -

.target wickit

.func main()
    return
.end

;--- plugin.s
.target wickit

.init
    const host.println
    const "registered"
    invoke
    return
.end
