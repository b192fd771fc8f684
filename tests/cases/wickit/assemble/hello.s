; Plain source gives the bytes of the vector.
;
; $ bcasm case.s
; $ cmp case.opp "$VECTORS"/wickit/hello.opp

.target wickit

.header checksum=0x3610a686

.func main()
    const host.println
    const "Hi"
    invoke
    return
.end
