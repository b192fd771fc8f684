; A label at the end that nothing reaches gets no warning.
;
; $ bcasm case.s

.target wacc

.func main
    ret r0
    jmp end
end:
.end
