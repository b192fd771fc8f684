; A closed pipe quietly ends a program that prints for ever.
;
; $ bcasm --run case.s | head -n 1

.target wacc

.func main
a:
    println_int r0
    jmp a
    ret r0
.end
