; `--trace` and `--profile` need `--run`.
;
; $ bcasm case.s --trace
; $ bcasm case.s --profile

.target wacc

.func main
    ret r0
.end
