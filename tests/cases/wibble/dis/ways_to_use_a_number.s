; A number is followed to wherever it is used as an entry, and the edited text does the same.
;
; $ bcasm --run case.s -o case.mw
; $ bcasm dis case.mw > text.s
; $ grep -E 'index=|;' text.s
; $ sed 's/^\.target.*/&\n.const new, "new"/' text.s > edited.s
; $ bcasm --run edited.s

.target wibble

.global kept

.const text, "text\n"

.func seven
    ld 7
    retn 1
.end

.func apply stack=4
    .arg function
    ldl function
    calln 0
    retn 1
.end

.func main stack=4
;=== an argument
    ld seven
    ld apply
    calln 1
;=== a global
    ld text
    stg kept
    ldg kept
    sys bytes.length
;=== a slot of a heap object
    ld 2
    ld seven
    newnn 2, 2
    ldsn 1
    calln 0
;=== the stack, across a jump
    ld text
    ld 1
    if
    jump on
    nop
on:
    sys bytes.length
;=== an integer constant
    .const indirect, seven
    ldk indirect
    calln 0
;=== a comparison with a reference
    ldc text
    ld text
    binary eq
;=== a reference that is printed
    ldc text
;=== a computed index
    ld 3
    ld 2
    binary sub
    calln 0
;===
    retn 1
.end
