; `--portable` warns of what the original VM may run differently, in a source or a binary.
;
; $ bcasm case.s -o case.waccc
; $ bcasm case.s --portable -o case.waccc --message-format short
; $ bcasm case.s --portable -W no-not-portable -o case.waccc
; $ bcasm status.s -o status.waccc
; $ bcasm verify --portable status.waccc
; $ bcasm verify --portable -W error status.s
; $ bcasm test --portable --bless status.s --message-format short
; $ bcasm roundtrip --portable status.s --message-format short
; $ bcasm verify --portable harmless.s

.target wacc

.func main
    const r0, -45
    const r1, 7
    div r2, r0, r1
    newpair r3, r0, r1
    println_ref r3
    read_int r4
    newarray r5, 1, 4
    print_string r5
    getfst r6, r5
    newarray r5, 4, 0x40000000
    mod r2, r1, r9
again:
    le r2, r1, r1
    neg r1, r1
    jnz r2, again
    exit r1
.end

;--- status.s
.target wacc

.func main
    const r0, 7
    exit r0
.end

;--- harmless.s
.target wacc

.func main
    const r0, 45
    stvar r0, 0
    ldvar r1, 0
    ldstr r2, "text"
    println_string r2
    len r2, r2
    div r3, r1, r2
    ge r3, r3, r0
    println_ref r9
    read_int r4
    const r4, 256
    exit r4
.end
