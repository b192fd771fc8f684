; A `break` instruction stops in the debugger, and the program goes on.
;
; $ bcasm debug a.s < commands 2>&1

;=== run
;--- commands
r
p stack
c

;=== step
;--- commands
start
s
s
c

;===
;--- a.s
.target wibble
.func main stack=2
    ld 4
    break
    ld 5
    retn 2
.end
