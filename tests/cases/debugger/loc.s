; With `.loc`, a step is a line of the compiler's source.
;
; $ bcasm debug a.s < commands 2>&1

;--- commands
b p.x:2
start
si
c
n
p r0

;--- a.s
.target wacc

.func main
    .loc "p.x", 1
    const r0, 2
    neg r0, r0
    .loc "p.x", 3
    const r1, 5
    add r0, r0, r1
    .loc "p.x", 4
    exit r0
.end

;--- p.x
x = -2

x += 5
exit x
