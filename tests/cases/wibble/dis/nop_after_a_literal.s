; A `nop` after a literal function or count leaves the stack size derivable, unless an `if` or a
; jump can part the literal from its use.
;
; $ bcasm -g case.s -o case.out && bcasm dis case.out > text.s
; $ sed 's/^    \(calln\|call\|ret\)\b/nop\nnop\n&/' text.s > edited.s && bcasm --run edited.s
; $ sed 's/^    ret$/here: nop\nret\njump here/' text.s > jump.s && bcasm jump.s --message-format short
; $ sed 's/^    ret$/if\nnop\nret/' text.s > if.s && bcasm if.s --message-format short

;=== wibble
.target wibble

.func main
    ld answer
    calln 0
    sys io.write_int
    ld '\n'
    sys io.write_byte
    retn 0
.end
;=== mwrt
.target mwrt

.func main
    ldc answer
    ld 0
    call
    retn 1
.end
;===

.func answer
    ld 42
    ld 1
    ret
.end
