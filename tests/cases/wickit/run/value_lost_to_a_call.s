; A call takes the whole stack. The verifier says so where it can, and the VM elsewhere.
;
; $ bcasm --run case.s

.target wickit

.func main()
;=== an operand below the call
    iconst 1
    const main
    invoke
    add
;=== a function below the call
    const host.println
    const main
    invoke
    store 0
;=== a number below the function
    iconst 1
    const main
    invoke
;===
    return
.end
