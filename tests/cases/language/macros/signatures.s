; A signature can be an argument, and a function may be called `count`.
;
; $ bcasm --run case.s

;=== a function named as the built-in is
.target aplang
.macro define types...
    .method count(types...)
        const count(types...)
        call println(i32)
    .end
.endm
.macro use types...
    call count(types...)
.endm
define i32
define i32, i32
.method main()
    const 7
    const 8
    use i32, i32
.end
;=== a declaration
.target esharp
.macro declare types...
    .declare count(types...)
.endm
declare i32, i64
.func main()
    ldc 3
    call host.println
    ret
.end
;=== a directive that takes a value
.target wickit
.macro number items...
    .const count(items...)
    .func main() -> Int
        const count(items...)
        vreturn
    .end
.endm
number a, b, c, d
;=== generic functions
.target wickit
.macro define signature, number
    .func signature
        const host.println
        const number
        invoke
        return
    .end
.endm
define none<A>(), 0
define one<A>(a: A), 1
define two<A, B>(A, B), 2
.func main()
    const none
    invoke
    const one
    const 0
    invoke
    const two
    const 0
    const 0
    invoke
    return
.end
