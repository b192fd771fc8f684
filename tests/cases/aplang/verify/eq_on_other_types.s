; `eq` on a type that it lacks suggests `cmp`.
;
; $ bcasm case.s

.target aplang

.method main()
    eq i32
.end
