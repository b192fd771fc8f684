; A mistake is explained, and the debugger goes on.
;
; $ bcasm debug a.s < commands 2>&1

;--- commands
brake
st
n
delete 4
start
n x
finish 2
finish
run 1
help b
p r0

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
