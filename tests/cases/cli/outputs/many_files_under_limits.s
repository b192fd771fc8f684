; Many files are shared among the cores, and still build with one descriptor or in little memory.
;
; $ sh make_sources && bcasm case.s u*.s -o expected
;=== one descriptor
; $ (ulimit -n 4; exec bcasm case.s u*.s -o limited) && cmp expected limited
; $ (ulimit -n 4; exec bcasm -c case.s u*.s)
;=== little memory
; $ (ulimit -d 9000; exec bcasm case.s u*.s -o limited) && cmp expected limited
; $ (ulimit -d 9000; exec bcasm -c case.s u*.s)
;===
; $ bcasm case.bco u*.bco -o from_objects && cmp expected from_objects
; $ ls -A | grep -c '\.bco$\|tmp'

.target wacc

.func main
    ret r0
.end

;--- make_sources
for n in $(seq 300); do
    printf '.target wacc\n.func f%d ; %500s\n.include "body.i"\n.end\n' $n '' > u$n.s
done

;--- body.i
    ret r0
