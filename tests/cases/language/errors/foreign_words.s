; Another assembler's word is answered by its meaning, and never by a near word with another meaning.
;
; $ bcasm case.s 2>&1 | grep -E '^error|= (help|note)'

;=== wacc
.target wacc
.set K, 1
.global main
.text
.function main
.endfunc
.func other
    goto out
    jz r0, out
    rem r0, r0, r0
    xor r0, r0, r0
    println r0
    ldsn 1
    refequ
    MOVE r0, r1
    cosnt r0, 1
out:
    ret r0
.end
;=== wibble
.target wibble
.func main
    push 1
    pop
    add
    ne
    return
    binary rem
    binary neg
    unary ne
    sys io.print
    sys io.wrte
    sys write
.end
;=== mwrt
.target mwrt
.func main
    le
    ge
    print
.end
;=== aplang
.target aplang
.global flag: bool
.method f(n: int) -> void
    set flag
    ret
    mod i32
    add long
    const true
.end
;=== esharp
.target esharp
.func main()
    const 1
    ldl 0
    jmp out
    println
    call println
    return
.end
;=== wickit
.target wickit
.class Point
.end
.func main(n: i64)
    ne
    ret
    pop
    const true
    const println
    load this
.end
;=== a macro of nearly that name is offered too
.target wacc
.macro prints
.endm
.func main
    print
    ret r0
.end
