; An operator after a function type joins its result. An argument gets a warning there, and an
; alias gets parentheses. Only a type that is optional as a whole is satisfied by `null`.
;
; $ bcasm --run case.s

.target wickit

.macro test type
    const host.println
    null
    satisfies type
    invoke
.endm

.func main()
;=== a bare parameter
    .macro optional T
        test T?
        test T | Int
    .endm
    optional (Int) -> Int
;=== parentheses round the parameter or the argument
    .macro optional T
        test (T)?
    .endm
    .macro bare T
        test T?
    .endm
    optional (Int) -> Int
    bare ((Int) -> Int)
    bare Array<(Int) -> Int>
;=== an alias
    .alias F, (Int) -> Int
    test F?
;===
    return
.end
