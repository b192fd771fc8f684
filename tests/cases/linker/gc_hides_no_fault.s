; A fault in code that `--gc` would drop is reported all the same.
;
; $ bcasm --gc case.s

;=== wacc
.target wacc
.func one args=1
    ret r0
.end
.func dead
    call r0, one
    ret r0
.end
.func main
    ret r0
.end
;=== wibble
.target wibble
.func dead
    binary add
    retn 0
.end
.func main
    retn 0
.end
;=== aplang
.target aplang
.method f()
.end
.method f()
.end
.method main()
.end
;=== esharp
.target esharp
.func dead() -> i64
    ldc 1
    vret i64
.end
.func main()
    ret
.end
;=== wickit
.target wickit
.func dead()
    vreturn
.end
.func main()
    return
.end
