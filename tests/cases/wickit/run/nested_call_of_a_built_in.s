; A built-in function that gets the values of an inner call says why.
;
; $ bcasm --run case.s

.target wickit

.func main()
    const host.println
    const host.parseLong
    const "12"
    invoke
    invoke
    return
.end
