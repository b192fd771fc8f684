; The number of outputs is not bounded by the number of files that may be open.
;
; $ for n in $(seq 300); do printf '.target wacc\n.func f%d\nret r0\n.end\n' $n > u$n.s; done
; $ ulimit -n 20; bcasm -c u*.s && bcasm -c u*.s
; $ ls -A | grep -vc '\.s$'
; $ bcasm dis u300.bco | grep func
