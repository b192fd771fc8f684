; A line that is written as another machine would take it gets the lines to write, and a fix if they
; can be put in as they are.
;
; $ bcasm case.s --message-format json 2>&1 | sed 's/.*"fixes":\(.*\),"message":\(.*\),"offset".*/\2\n    \1/; s/"file":"case.s",//g'

;=== wacc: a spare register is one that no line of the function uses
.target wacc
.func f(a, b)
.end
.func main
    .arg a
    .var x
    const x, 1
    add x, a, 2
    mov r0, x
    stvar x, r0
    ldarg r0, x
    print_string "text"
    call main, x
    jnz out
out:
    ret r6
.end
;=== wibble
.target wibble
.func f
    .arg a
    ret 0
.end
.func main
    .var x
    call f
    call later
    call io.write
    if out
    ld "text"
    ld x
    stg x
    ldl g
    if
    call f, 1
out:
    retn 0
.end
.func later
    retn 0
.end
.global g
;=== wibble: a reference is called
.target wibble
.func main
    ldc main
    calln 0
    retn 0
.end
;=== mwrt
.target mwrt
.func main
    ld main
    call main, 0
.end
;=== wickit
.target wickit
.func f(n)
    load n
    return n
.end
.func main()
    .var x
    load count
    store count
    const x
    invoke f
    iconst "a"
    const 5000000000
.end
.namespace stats
    .global count: Int
.end
;=== esharp
.target esharp
.func f(n) -> i32
    push i32, n
    push 1
    pop x
    ldc x
    ret i32
.end
;=== aplang
.target aplang
.global g: i32
.class Other
    .field x: i32
.end
.class Point
    .field x: i32
    .method m() -> i32
        get x
        call m
        load g
        return 0
    .end
.end
.method f(n)
.end
.method main
.end
