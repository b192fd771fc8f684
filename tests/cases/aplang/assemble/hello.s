; The bytes of the smallest program that prints.
;
; $ bcasm case.s
; $ hex case.apvm

.target aplang

.method main()
    const "Hi"
    call println(Any)
    return
.end
