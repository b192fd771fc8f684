; Arguments, conditions and watchpoints work alike in every format. In each program `f` is called
; with 1 and then 2. It copies its argument to a local, and to a global if the format has any.
;
; $ bcasm debug case.s < commands 2>&1
; $ bcasm case.s -o bare && bcasm debug bare < unnamed 2>&1 | tail -n 2

;=== WACC
.target wacc
.func f
    .arg a
    .var copy
    ldarg r0, a
    stvar r0, copy
    ret r0
.end
.func main
    const r1, 1
    call r0, f, r1
    const r1, 2
    call r0, f, r1
    ret r0
.end
;--- unnamed
break #0
run
info args

;=== micro-wibble
; $ bcasm debug case.s < globals 2>&1
.target wibble
.global last
.func f
    .arg a
    .var copy
    ldl a
    stl copy
    ldl a
    stg last
    retn 0
.end
.func main
    ld 1
    ld f
    calln 1
    ld 2
    ld f
    calln 1
    retn 0
.end
;--- unnamed
break #0
run
info args

;=== APLang
; $ bcasm debug case.s < globals 2>&1
.target aplang
.global last: i32 = 0
.method f(a: i32)
    .var copy
    load a
    store copy
    load a
    put last
    return
.end
.method main()
    const 1
    call f
    const 2
    call f
    return
.end
;--- unnamed
break #1
run
info args

;=== Wickit
; $ bcasm debug case.s < globals 2>&1
.target wickit
.func f(a: Int)
    .var copy
    load a
    store copy
    const .
    load a
    setprop last
    return
.end
.global last: Int = 0
.func main()
    const f
    iconst 1
    invoke
    const f
    iconst 2
    invoke
    return
.end
;--- unnamed
break f
run
info args

;=== E#
.target esharp
.func f(a: i32)
    push i32, a
    pop copy
    ret
.end
.func main()
    ldc 1
    call f
    ldc 2
    call f
    ret
.end
;--- unnamed
break #0
run
info args

;===
;--- commands
break f if a == 2
run
watch copy
continue
info args
continue
info args

;--- globals
watch last if last > 1
run
run
