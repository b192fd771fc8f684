; Every way to name a place agrees, in a source and in a binary with a debug file.
;
; $ bcasm debug a.s < commands 2>&1
; $ bcasm -g a.s
; $ bcasm debug a.waccc < commands 2>&1

;--- commands
b more
b fact:more
b a.s:9
b ./a.s:8
b 9
b fact+22
b #0+0x16
b *0x60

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
