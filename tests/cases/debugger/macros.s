; A line of a macro stops at each use, and a use stops at its first instruction.
;
; $ bcasm debug a.s < commands 2>&1

;--- commands
b 4
r
p r0
c
p r0
d
b 9
r
p r0
c

;--- a.s
.target wacc
.macro twice
    add r0, r0, r1
    add r0, r0, r1
.endm
.func main
    const r1, 1
    twice
    twice
    ret r0
.end
