; A trap comes after the trace and before the profile.
;
; $ bcasm --run a.s --trace --profile

;--- a.s
.target wacc
.func ratio
    const r0, 7
    div r0, r0, r1
    ret r0
.end
.func main
    call r0, ratio
    ret r0
.end
