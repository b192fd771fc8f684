; What follows `new` is a class, so the error does not suggest `.package`.
;
; $ bcasm case.s

.target aplang

.method main()
    new Stack
    call Stack.clear
.end
