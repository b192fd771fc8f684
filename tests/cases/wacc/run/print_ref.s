; References print as handles.
;
; $ bcasm --run case.s

.target wacc

.func main
    println_ref r0
    newpair r0, r0, r0
    print_ref r0
    const r0, 0
    ret r0
.end
