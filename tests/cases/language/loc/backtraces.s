; A backtrace names the compiler's line, from a source, an object or a debug file.
;
; $ bcasm -c case.s
; $ bcasm -g case.bco
; $ bcasm --run case.s
; $ bcasm --run case.bco
; $ bcasm --run case.waccc

.target wacc

.func main
    .loc "p.c", 1
    const r1, 0
    .loc 7, 3
    div r0, r0, r1
    .loc
    ret r0
.end
