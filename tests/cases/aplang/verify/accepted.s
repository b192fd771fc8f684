; A register may change its type between uses, and dead code is not typed.
;
; $ bcasm case.s

.target aplang

.method main()
;=== a register with several types
    const r0, 1
L:
    const r0, 1.5
    const r0, 2
    load r0
    const r0, ""
    ifeq L
;=== dead code
    return
    add i32
    load r9
;===
.end
