; An object has version 2 only if it holds a call without parameter types.
;
; $ bcasm -c case.s && od -An -tu1 -j4 -N1 case.bco

.target aplang
.method main()
    const 1
;=== with them
    call show(i32)
;=== without them
    call show
;===
.end
