; Each warning can be turned on, off or into an error.
;
; $ bcasm case.s --message-format short
; $ bcasm case.s --message-format short -Wno-falls-off-end
; $ bcasm case.s --message-format short -Wall
; $ bcasm case.s --message-format short -Wno-all -Werror=unreachable
; $ bcasm case.s --message-format short -Werror
; $ bcasm case.s --message-format short -Wnonsense

.target wacc

.func main
unused:
    jmp on
    const r0, 1
on:
    const r0, 2
.end
