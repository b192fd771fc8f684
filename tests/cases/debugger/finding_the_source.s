; A debug file leads to the source if that is beside it and unchanged. An edited source counts as
; a missing one.
;
; $ bcasm -g a.s
; $ mkdir out && mv a.* out
; $ bcasm debug out/a.waccc < commands 2>&1
; $ echo '; edited' >> out/a.s
; $ bcasm debug out/a.waccc < commands 2>&1
; $ rm out/a.s
; $ bcasm debug out/a.waccc < commands 2>&1

;--- commands
b more
r
list 9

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
