; A store to a global is shown, and so is the value that its initialiser gives.
;
; $ bcasm --run --trace case.s

.target aplang

.init first: i32
    const 1
.end
.global second: i32 = 2

.method main()
    const first, 3
    const 4
    put second
    const second, 4
.end
