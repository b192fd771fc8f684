; A label after raw bytes has the real offset.
;
; $ bcasm --run case.s -o case.waccc
; $ hex case.waccc
; $ bcasm dis case.waccc

.target wacc

.func main
    jmp a
    .byte 0x21, 0, 0
a:
    jmp b
    .byte "!\0\0", ""
b:
    jmp c
    .rept 2
        .byte '!', 0, 0
    .endr
c:
    print_bool r0
    ret r0
.end
