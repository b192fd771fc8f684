; A string that several functions share stands at the top level, and a constant that is printed as
; a character shows as one.
;
; $ bcasm case.s && bcasm dis case.waccc
; $ bcasm dis --tidy case.waccc

.target wacc

.func first regs=9
    ldstr r0, "before"
    .string shared, "shared"
    ldstr r0, shared
    ldstr r0, "after"
    ret r0
.end

.func main
    ldstr r0, shared
    const r0, 65
    const r1, 10
    const r2, 66
    const r3, 200
    print_char r0
    print_char r1
    neg r2, r2
    print_char r2
    print_char r3
    ret r0
.end

.string unused, "unused"

.layout
    .place strings
    .byte 0
.end
