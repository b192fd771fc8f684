; Two files that use one macro can be linked, since its private functions stay apart.
;
; $ bcasm --run a.s b.s

;=== WACC
;--- lib.inc
.target wacc
.macro getter name, value
    .private helper
    .func helper
        const r0, value
        println_int r0
        ret r0
    .end
    .func name
        call r0, helper
        ret r0
    .end
.endm

;--- a.s
.include "lib.inc"
getter one, 1
.func main
    call r0, one
    call r0, two
    ret r0
.end

;--- b.s
.include "lib.inc"
getter two, 2

;=== Wickit
;--- lib.inc
.target wickit
.macro getter name, value
    .private helper
    .func helper()
        const host.println
        const value
        invoke
        return
    .end
    .func name()
        const helper
        invoke
        return
    .end
.endm

;--- a.s
.include "lib.inc"
getter one, 1
.func main()
    const one
    invoke
    const two
    invoke
    return
.end

;--- b.s
.include "lib.inc"
getter two, 2
