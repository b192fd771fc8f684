; Dead code must still be valid.
;
; $ bcasm case.s

.target esharp

.func main
;=== void as an operand
    ret
    add void
;=== an import with no declaration
    ret
    call gone
    .import gone
;=== an unknown opcode
    ret
    .byte 0x07
;===
    ret
.end
