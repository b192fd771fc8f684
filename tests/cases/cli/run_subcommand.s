; `bcasm run` is `bcasm --run`, unless a file has that name.
;
; $ bcasm run case.s
; $ bcasm --color never run --run case.s --profile --max-steps 9
; $ bcasm run missing.s
; $ bcasm run -c case.s 2>&1 | head -n 1
; $ bcasm -D N=1 run case.s
; $ bcasm help run | head -n 1
; $ mkdir run && bcasm run case.s; rmdir run
; $ cp case.s run && bcasm run && bcasm --color never run -c && ls

.target wacc

.func main
    const r0, 7
    println_int r0
    exit r0
.end
