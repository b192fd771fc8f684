; `--depfile-only` lists includes that are not generated yet, and builds nothing.
;
; $ bcasm case.s -o out.waccc --depfile - --depfile-only
; $ bcasm case.s -I lib -I made -o out.waccc --depfile - --depfile-only
; $ bcasm bad.s -o out.waccc --depfile - --depfile-only --message-format short
; $ ls -A

.target wacc
.include "macros.inc"

.func main
    .rept 100, n
        a_macro_from_the_first_file
    .endr
    ldstr r0, incbin("text.bin")
    ret r0
.end

;--- bad.s
.target wacc
.include
