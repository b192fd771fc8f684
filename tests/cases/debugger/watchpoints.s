; A watchpoint stops the program after a change, for as long as its value exists.
;
; $ bcasm debug a.s < commands 2>&1

;=== a register belongs to one call
;--- commands
b fact if n == 2
r
watch r0
c
c
i watchpoints
c
i watchpoints
c

;=== a frame further out
;--- commands
b fact if n == 5
r
up 2
watch r1
d 1
c

;=== finish
;--- commands
b 13 if n == 3
r
d
watch n
finish

;=== a condition and a count
;--- commands
start
watch r0 + r1 + r2 if r2
ignore 1 1
c
i b

;=== an object
;--- commands
b 18
r
watch *r2
watch @1
c
c
i b
c

;=== before the run
;--- commands
watch r1
r
c

;=== a new run
;--- commands
start
watch r0
run
i b

;=== mistakes
;--- commands
watch
watch 1 + 2
watch @1
watch nope
watch n
watch arg7
r
watch nope
watch @1
watch *(r0 + 1)
i w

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
