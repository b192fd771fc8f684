; Each path to the end of an initialiser gives the top of its own stack.

.target aplang

.init g: i32
    const 7
;=== a jump
; $ bcasm --run case.s
    const 1
    ifne out
    const 8
;=== running off the last instruction
; $ bcasm --run case.s
    const 0
    ifne out
    const 8
;=== a later path with the wrong type
; $ bcasm --run case.s
    const 1
    ifne out
    const "eight"
;=== a later path with no value
; $ bcasm --run case.s
    const 1
    ifne out
    pop
;===
out:
.end

.method main()
    get g
    call println(i32)
.end
