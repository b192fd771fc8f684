; A large string costs steps and memory.
;
; $ bcasm --run case.s --max-steps 1000
; $ bcasm --run case.s --max-memory 1M

.target aplang

.method main()
    const "a"
    const 1 << 30
    call String.repeat(i32)
.end
