; Conditions and counts decide which hits of a breakpoint stop the program.
;
; $ bcasm debug a.s < commands 2>&1

;=== if
;--- commands
b fact if n % 2 == 1 && n < 5
r
p n
cond 1 n == 0
c
p n
i b
condition 1
i b

;=== a temporary one waits for its condition
;--- commands
tbreak fact if(n == 2)
r
p n
c

;=== here
;--- commands
b fact
r
b if n == 1
d 1
c
p n

;=== ignore counts only hits whose condition holds
;--- commands
b fact if n < 5
ignore 1 2
i b
r
p n
i b

;=== continue N
;--- commands
start
b fact
c 2
c 3
p n
cont 9

;=== a false condition does not end a step
;--- commands
b fact if n > 9
b 18
r
next
p r1

;=== disable
;--- commands
b fact
b more
b main
disable 1-2
r
i b
enable 2
c
delete 2-9
i b

;=== a condition that fails
;--- commands
b fact if stack9 == 1
r
cond 1 1 / (n - 5)
c

;=== a misspelt name
;--- commands
b fact if m == 1
b main if n == 1
b fact if n == 1
cond 1 nn
watch r0 if nope
i b

;=== mistakes
;--- commands
b fact if
b fact if n = 1
b fact if (n
b fact if n n
b fact if n == "a"
cond
cond 1 n
b fact
ignore 1
ignore 1 x
disable 1 2
i b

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
