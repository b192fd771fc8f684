; A watchpoint sees a change past the cut that `print` makes. The second store changes nothing.
;
; $ bcasm debug case.s < commands 2>&1

;=== wacc
.target wacc
.func main
    .var list
    newarray r0, 4, 100
    stvar r0, list
    const r1, 99
ready:
    astore r1, r0, r1, 4
    astore r1, r0, r1, 4
    ret r1
.end

;=== wibble
.target wibble
.func main
    .var list
    ld 1000
    ld 0
    sys bytes.new
    stl list
ready:
.rept 2
    ldl list
    ld 999
    ld 7
    sys bytes.set
.endr
    retn 0
.end

;=== aplang
.target aplang
.class Wide
    .field f0: i32
    .field f1: i32
    .field f2: i32
    .field f3: i32
    .field f4: i32
    .field f5: i32
    .field f6: i32
    .field f7: i32
    .field f8: i32
    .field f9: i32
    .field f10: i32
    .field f11: i32
    .field f12: i32
    .field f13: i32
    .field f14: i32
    .field f15: i32
    .field f16: i32
    .field f17: i32
    .field f18: i32
    .field f19: i32
    .field f20: i32
    .field f21: i32
    .field f22: i32
    .field f23: i32
    .field f24: i32
    .field f25: i32
    .field f26: i32
    .field f27: i32
    .field f28: i32
    .field f29: i32
    .field f30: i32
    .field f31: i32
    .field f32: i32
    .field f33: i32
.end
.method main()
    .var list
    new Wide
    store list
ready:
.rept 2
    load list
    const 7
    put Wide.f33
.endr
.end

;=== wickit
.target wickit
.func main()
    .var list
    new
.rept 40
    iconst 0
.endr
    invokecon Array
    store list
ready:
.rept 2
    load list
    getprop `operator[]=`
    iconst 39
    iconst 7
    invoke
.endr
    return
.end

;===
;--- commands
break ready
run
watch *list
continue
continue
