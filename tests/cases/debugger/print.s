; `print` and `info` show values, groups of values and heap objects.
;
; $ bcasm debug a.s < commands 2>&1

;=== print
;--- commands
b 19
r
p
p $R1
p *r2
p @1
p locals
p stack
p globals
p @2
p r9

;=== info
;--- commands
b more
r
info locals
info registers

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
    const r0, 3
    call r1, fact, r0
    newpair r2, r0, r1
    print_int r1
    exit r1
.end
