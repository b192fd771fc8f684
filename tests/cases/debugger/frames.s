; Frames can be listed and selected.
;
; $ bcasm debug a.s < commands 2>&1

;--- commands
b 6
r
bt
bt 1
up
p n

frame 3
p n
down 2
p n
frame 5
down 2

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
