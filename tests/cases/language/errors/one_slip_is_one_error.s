; A slip in a good program gets one error, and causes no others.
;
; $ bcasm case.s

.target wacc

;=== no slip
.equ N, 1

.func f
    .var x
again: ldvar r0, x
    const r0, N
    jmp again
.end

.func main
    call r0, f
    ret r0
.end

;=== a misspelt directive
.equ N, 1

.fucn f
    .var x
again: ldvar r0, x
    const r0, N
    jmp again
.end

.func main
    call r0, f
    ret r0
.end

;=== an option with no value
.equ N, 1

.func f args=
    .var x
again: ldvar r0, x
    const r0, N
    jmp again
.end

.func main
    call r0, f
    ret r0
.end

;=== an option out of range
.equ N, 1

.func f args=-1
    .var x
again: ldvar r0, x
    const r0, N
    jmp again
.end

.func main
    call r0, f
    ret r0
.end

;=== a trailing comma
.equ N, 1

.func f
    .var x,
again: ldvar r0, x
    const r0, N
    jmp again
.end

.func main
    call r0, f
    ret r0
.end

;=== half an expression
.equ N, 1 +

.func f
    .var x
again: ldvar r0, x
    const r0, N
    jmp again
.end

.func main
    call r0, f
    ret r0
.end

;=== a missing operand after a label
.equ N, 1

.func f
    .var x
again: ldvar r0,
    const r0, N
    jmp again
.end

.func main
    call r0, f
    ret r0
.end

;=== a missing end
.equ N, 1

.func f
    .var x
again: ldvar r0, x
    const r0, N
    jmp again

.func main
    call r0, f
    ret r0
.end

;=== a misspelt end
.equ N, 1

.func f
    .var x
again: ldvar r0, x
    const r0, N
    jmp again
.ned

.func main
    call r0, f
    ret r0
.end
