; `step` enters calls and `next` passes over them. `next` and `finish` keep to their own frame of
; a recursion.
;
; $ bcasm debug a.s < commands 2>&1

;=== step
;--- commands
start
s
s

;=== step with a count
;--- commands
start
step 2

;=== next
;--- commands
start
n
n
p r1

;=== an empty line repeats
;--- commands
start
n

p r1

;=== next stops at a breakpoint
;--- commands
b 6
start
n 2

;=== next in a recursion
;--- commands
tbreak 11
run
next
p n
p r1

;=== finish in a recursion
;--- commands
tbreak 6
run
up 3
finish
bt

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
