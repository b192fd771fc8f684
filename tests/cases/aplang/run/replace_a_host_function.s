; A method can take the place of a host function.
;
; $ bcasm --run case.s

.target aplang

.method main()
    const 4
    call exit
    call print(i32)
.end

.method exit(i32) -> i32
    add i32, r0, r0
    return
.end
