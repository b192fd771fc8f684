; `--portable` follows values along every path, so it is silent on ordinary loops.
;
; $ bcasm verify --portable --message-format short case.s

.target wacc

.func main
    const r1, 1
;=== a counter in a variable, up to a length
    newarray r2, 4, 10
    jmp test
body:
    ldvar r0, 0
    add r0, r0, r1
    stvar r0, 0
test:
    ldvar r0, 0
    len r3, r2
    lt r0, r0, r3
    jnz r0, body
;=== the same one step further, which may overflow
    newarray r2, 4, 10
again:
    add r0, r0, r1
    len r3, r2
    le r3, r0, r3
    jnz r3, again
;=== nested loops, with their tests at the end
    const r2, 1000
outer:
    mov r3, r0
inner:
    mul r4, r0, r3
    mod r4, r4, r2
    add r3, r3, r1
    ge r4, r3, r2
    not r4, r4
    jnz r4, inner
    add r0, r0, r1
    lt r4, r0, r2
    jnz r4, outer
;=== down to 0
    const r0, 10
again:
    sub r0, r0, r1
    gt r2, r0, r3
    jnz r2, again
;=== down past 0
    const r0, 10
again:
    sub r0, r0, r1
    ge r2, r0, r3
    jnz r2, again
;=== a status that one path changes
    call r0, release, r0
    jnz r0, leave
    mov r2, r1
leave:
    exit r2
;=== a status that the branch shows
    call r0, release, r0
    jnz r0, done
    exit r0
done:
;=== an array on one path, where a pair is needed
    call r0, release, r0
    jnz r0, use
    newarray r0, 1, 1
use:
    getfst r0, r0
;=== a string whose handle a callee gives to an array
    ldstr r0, "text"
    call r2, release, r0
    newarray r2, 1, 1
    astore r1, r2, r3, 1
    print_string r0
;=== an array whose length reads as negative
    newarray r0, 1, 0x80000000
;=== a method of null
    vcall r0, #0, r0
;===
    ret r0
.end

.func release args=1
    ldarg r0, 0
    free r0
    ret r0
.end
