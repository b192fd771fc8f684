; A label whose name is handed on, built or included belongs where the name was written.
;
; $ bcasm --run case.s

.target wacc

.macro here label
label:
.endm

.macro show value
    const r0, value
    println_int r0
.endm

.macro open name
    jmp `\{name}.end`
.endm

.macro close name
`\{name}.end`:
.endm

.macro skip value
    jmp over
    show 0
    here over
    show value
.endm

.func main
;=== through a helper
    skip 1
    skip 2
    jmp over
    show 0
over:
;=== from an included file
    .rept 2, i
        .include "skip.inc"
        show i
    .endr
;=== built by two macros from one name
    .macro block value
        open a
        show 0
        close a
        show value
    .endm
    open a
    block 0
    close a
    block 1
    block 2
;=== built to choose among the body's own
    .macro choose side
        jmp `go_\{side}`
    go_left:
        show 1
    go_right:
        show 2
    .endm
    .rept 1
        choose right
    .endr
;=== reached from outside, if it is the only one
    jmp over
    show 0
    skip 3
;=== not reached from outside, if there are two
    jmp over
    skip 1
    skip 2
;=== a private label that is left out does not mean the function's
    .macro broken
        jmp out
        .if 0
        out:
        .endif
    .endm
    broken
out:
;===
    ret r0
.end

;--- skip.inc
    jmp end
    println_bool r0
end:
