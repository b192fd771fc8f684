; An endless program meets a limit.

.target wickit

.contract Grow<T>
    .prop next: Grow<Array<T>>
.end

.func main()
;=== a string that doubles
; $ bcasm --run case.s --max-memory 1M
; $ bcasm --run case.s --max-steps 1000
    const "ab"
again:
    dup
    add
    goto again
;=== recursion
; $ bcasm --run case.s --max-depth 50
; $ bcasm --run case.s --max-memory 9000
    const main
    invoke
;=== recursion through toString
; $ bcasm --run case.s --max-depth 30000
    new
    dup
    .lambda
        const ""
        this
        add
        vreturn
    .end
    setprop toString
    getprop toString
    invoke
;=== a type that grows
; $ bcasm --run case.s --max-steps 500
; $ bcasm --run case.s --max-memory 256K
; $ bcasm --run case.s
    new
    dup
    dup
    setprop next
    satisfies Grow<Int>
;===
    return
.end
