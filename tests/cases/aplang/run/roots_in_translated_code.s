; An object is a root while any register or stack entry holds it, even one that is never read again.
; Two strings of 6,000 bytes do not fit the limit.
;
; $ bcasm --run case.s --max-memory 10000

.target aplang

.method large() -> String
    const "x"
    const 6000
    call String.repeat(i32)
    return
.end

.method main()
    .var first, copy
    call large
    store first
;=== in an unread register
    load first
    store copy
    const first, 0
;=== on the stack alone
    load first
    const first, 0
;=== overwritten by an unread number
    const first, 0
;===
    call large
    call String.length
    call println(i64)
.end
