; `--gc` keeps in place what a plain number may stand for, and drops what lies after it.
;
; $ bcasm --run case.s
; $ bcasm --run case.s --gc --map - | cut -f 2,5

.target wibble

.func before
    ld 1
    retn 1
.end

.func two
    ld 2
    retn 1
.end

.const text, "text\n"

.func three
    ld 3
    retn 1
.end

.func after
    retn 0
.end

.func main stack=4
    ld three
    drop
;=== a call by number
    ld 1
    nop
    calln 0
;=== a reference by number
    ld 5
    sys bytes.length
;=== a function value that is tested for 0
    ld two
    unary not
;=== a function value that is computed with
    ld two
    ld 2
    binary add
    calln 0
;=== a number that is only a number
    ld 1
;===
    retn 1
.end
