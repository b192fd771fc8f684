; A million calls can be in progress.
;
; $ bcasm --run case.s

.target wacc

.func main
    const r0, 1000000
    call r0, down, r0
    print_int r0
    const r0, 0
    ret r0
.end

.func down args=1
    ldarg r0, 0
    jnz r0, more
    ret r0
more:
    const r1, 1
    sub r0, r0, r1
    call r0, down, r0
    add r0, r0, r1
    ret r0
.end
