; `print` computes expressions with the operators of C.
;
; $ bcasm debug a.s < commands 2>&1

;=== values
;--- commands
b fact
r
p 1 + 2 * 3 - -n
p (1 + 2) * 3
p 10 - 3 - 2
p -7 / 2
p -7 % 2
p -7 >> 1
p 1 << 40 | 0x0f & ~1 ^ 1
p n / 4.0
p 1e3
p 'a' == 97
p $R0 == null
p !n || n >= 6 && n <= 6
p n > 6 != true
p 0 && 1 / 0

;=== mistakes
;--- commands
start
p 1 / 0
p 1 << 200
p 1.5 & 1
p 12x
p r0 +
p *r0
si
p *r0

;===
;--- a.s
.target wacc
.func fact
    .arg n
    ldarg r0, n
    jnz r0, more
    const r0, 1
    ret r0
more:
    const r1, 1
    sub r1, r0, r1
    call r1, fact, r1
    mul r0, r0, r1
    ret r0
.end
.func main
    const r0, 6
    newpair r2, r0, r0
    call r1, fact, r0
    setsnd r2, r1
    free r2
    ret r1
.end
