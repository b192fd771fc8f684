; An option that applies to none of the inputs gets a warning, and the help names its targets.
;
; $ bcasm --run case.s --word-size 32
; $ bcasm gen --target esharp --seed 1 --portable -o e.s
; $ bcasm e.s --portable --wacc-unsigned --entry go -W error -W error=all --message-format short
; $ for c in dis dump; do bcasm $c e.esbin --word-size 32 --message-format short > log; done
; $ for c in -c ar verify fmt; do bcasm $c e.s --word-size 32 --message-format short; done
; $ for c in roundtrip 'test --bless' debug; do bcasm $c e.s --wacc-unsigned --message-format short > log; done
; $ bcasm roundtrip --run case.s e.s --wacc-unsigned
; $ bcasm e.s --portable -W no-unused-option
; $ bcasm e.s --portable -W error=unused-option -o never || test ! -e never
; $ bcasm --help | grep -o '\[for: .*'

.target wacc

.func main
    ret r0
.end
