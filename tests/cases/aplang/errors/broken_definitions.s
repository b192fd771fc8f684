; A broken definition causes no errors at its uses.
;
; $ bcasm case.s

.target aplang

.method main()
    call f(i32)
    call f
    get A.x
.end

.method f(i32 ->
.end

.class A
    .field x
.end
