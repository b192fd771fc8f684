; The name of a file is never shell text, so no file `made` appears.
;
; $ cd t && bcasm test --vm "bcasm --run {}" .
; $ cd t && bcasm test --vm "sh -c 'bcasm --run {}'" .
; $ ls t

;--- t/-a b; touch made $(touch made) '".s
.target wacc

.func main
    ldstr r0, "hi"
    print_string r0
    const r0, 0
    ret r0
.end
