; A constant that is printed as a character shows as one.
;
; $ bcasm case.s -o out && bcasm dis out

;=== APLang
.target aplang
.method main()
    const 65
    call putByte(i32)
    const 65
    call println(i32)
.end
;=== Wickit
.target wickit
.header checksum=0
.func main()
    const host.println
    chconst 10
    chconst 233
    chconst 0xd800
    invoke
    return
.end
