; The report of a trap is compared only if there is a file for it.
;
; $ bcasm test a.s
; $ printf 255 > a.exit
; $ bcasm test a.s
; $ echo other > a.stderr
; $ bcasm test a.s

;--- a.s
.target wacc
.func main
    const r0, 0
    div r0, r0, r0
    ret r0
.end

;--- a.stdout
