; `len` is a value wherever one can stand, and is still free as the name of a function.
;
; $ bcasm --run case.s

.equ TEXT, "abcd"
;=== E#
.target esharp
.func len(n: i32) -> i32
    push i32, n
    vret i32
.end
.func main()
    ldc len(TEXT)
    call len
    call host.println
    ret
.end
;=== APLang
.target aplang
.method len(i32) -> i32
    return r0
.end
.method main()
    const len(TEXT)
    call len(i32)
    call println(i32)
.end
;=== micro-wibble
.target wibble
.func main
    ld len(TEXT)
    retn 1
.end
