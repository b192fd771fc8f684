; A named constant may come after its uses, and hides a global unless that is quoted.
;
; $ bcasm --run case.s

.target wickit

; Prints the value on the stack, which must be empty before a call.
.macro show
    store 99
    const host.println
    load 99
    invoke
.endm

.func main()
    const twice
    const big
    invoke
    show ; 2199023255552

    const #big
    satisfies #whole
    show ; true

    const shadowed
    show ; 2

    const `shadowed`
    show ; 1

    const #main
    const main
    refequ
    show ; true
    return
.end

.const big, 1 << 40: i64
.const whole, type(Int | Long)
.global shadowed = 1
.const shadowed, 2

.code twice(n)
    load n
    dup
    add
    vreturn
.end
