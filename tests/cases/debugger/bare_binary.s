; A binary with no debug file is shown as instructions.
;
; $ bcasm a.s
; $ bcasm debug a.waccc < commands 2>&1

;--- commands
b 9
b f0+22
r
p arg0
n
l
bt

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
