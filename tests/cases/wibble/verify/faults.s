; The verifier points at the line.
;
; $ bcasm case.s

.target wibble

.func main
;=== too few operands
    ld 1
    binary add
    drop
    drop
;=== too few arguments for a native function
    sys io.write
;=== more values than slots
    newnn 2, 3
;=== a function as an integer
    ldk main
;=== an unknown constant and native function
    ldc #9
    sys 3, 9
;=== a jump to the end
    jump end
end:
;=== an unknown opcode
    nop
    .byte 0x22
;=== too many arguments
    ld 1
    ld main
    calln 1
    retn 0
;=== a call of an unknown entry
    ld 9
    calln 0
;=== no instructions
    ; nothing
;=== too much code
    .rept 65536
        nop
    .endr
;===
.end
