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
