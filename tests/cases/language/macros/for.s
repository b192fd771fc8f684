; `.for` repeats its lines once for each item.
;
; $ bcasm --run case.s

.target wacc

.func main
;=== items, nested with a repeat
    .for n, 1 + 1, 3
        .rept 2, i
            jmp a
        a:
            const r0, n * 10 + i
            println_int r0
        .endr
    .endr
;=== no items end a recursion
    .macro tails first, rest...
        const r0, first
        print_int r0
        .for next, rest...
            tails next
        .endr
    .endm
    tails 1, 2, 3
;=== an error points at its item
    .for n, 1, r5, 3
        const r0, n
    .endr
;=== wrong headers
    .for
    .endr
    .for 5, 6
    .endr
    .for n 1
    .endr
;=== a macro may have its name
    .macro .for n
        const r0, n
        println_int r0
    .endm
    .rept 2
        .for 7
    .endr
;===
    ret r0
.end
