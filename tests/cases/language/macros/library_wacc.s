; Every macro of the library for WACC.
;
; $ bcasm --run case.s -I "$EXAMPLES"/wacc

.target wacc
.include "macros.inc"
.include "macros.inc"

.func seven
    const r0, 7
    ret r0
.end

.func digits
    .arg a, b, c
    .for argument, a, b, c
        ldarg r0, argument
        print_int r0
    .endr
    say "\n"
    ret r0
.end

; Prints the numbers below `limit`, but skips 1 and stops at 4.
.macro count_to limit
    loop numbers, r1, 0, limit
    jump_if_const eq, r1, 1, numbers
    jump_if_const eq, r1, 4, numbers.done
    print_int r1
    endloop numbers
    say ".\n"
.endm

.func main
    call_with r0, digits, 1, 1 + 1, 3
    call_with r0, seven
    println_int r0
    count_to 0
    count_to 3
    count_to 9
    jz r0, wrong
    increase r0, -7
    jump_if gt, r0, r1, wrong
    jump_if lt, r0, r1, smaller
    jmp wrong
smaller:
    jz r0, right
wrong:
    say "not "
right:
    say "right\n"
    ret r0
.end
