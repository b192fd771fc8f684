; A plain number that is taken for an index gets a warning. `#N` does not, and is what `dis` writes.
;
; $ bcasm case.s -o case.bin --message-format short
; $ bcasm -c case.s -W no-bare-index && bcasm dis case.bco > object.s && bcasm -c object.s -W error
; $ bcasm dis case.bin > binary.s && bcasm binary.s -W error

;=== wibble
.target wibble
.func f
    retn 0
.end
.func main
    ldc "a"
    ldc 2
    ldc #2
    ld 0
    calln 0
    ld #0
    calln 0
    ld 0
    ld f
    call
    retn 0
.end
;=== wacc
.target wacc
.func f
    ldstr r0, "a"
    ret r0
.end
.func main
    call r0, 0
    call r0, #0
    ldstr r0, 0
    ldstr r0, #0
    newobj r0, 0
    newobj r0, #0
    ret r0
.end
;=== the helps
; $ bcasm case.s
.target wibble
.func main
    ldc 0 + 0
    retn 1
.end
