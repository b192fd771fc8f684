; The verifier stops at the cap on errors, even in a module that is shared among the cores. So the
; extra argument in `late` is not reported.
;
; $ for n in $(seq 50); do printf '.func f%d\nnop\n.end\n' $n; done > unfinished.i
; $ bcasm case.s -W error=falls-off-end 2>&1 | grep -o '^[a-z]*\[.*\]' | uniq -c

.target wibble

.include "unfinished.i"

.macro large name
    .func name
        .rept 4000
            ld 7 bytes=10
            drop
        .endr
        retn 0
    .end
.endm

large first
large second
large third

.func late
    ld 1
    ld main
    calln 1
    retn 0
.end

.func main
    .var unset
    retn 0
.end
