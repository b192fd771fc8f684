; Archive members are placed by what their initialisers read and set. Every variant prints 7.
;
; $ bcasm ar a.s b.s -o ab.bca && bcasm ar b.s a.s -o ba.bca
; $ bcasm --run case.s last.s ab.bca
; $ bcasm --run ba.bca case.s last.s --gc

.target wickit

.global seven = 7

.func plain() -> Int
    const seven
    vreturn
.end

;--- last.s
.target wickit

.global result = x

.func main()
    const host.println
    const result
    invoke
    return
.end
;=== a mention that no initialiser runs
;--- a.s
.target wickit
.global x = y
;--- b.s
.target wickit
.global y = 7
.func later()
    const x
    vreturn
.end
;=== a function is a global that a plain input sets
;--- a.s
.target wickit
.global x
.init
    const plain
    invoke
    store 0
    const .
    load 0
    setprop x
    return
.end
;--- b.s
.target wickit
;=== a function that is passed as an argument
;--- a.s
.target wickit
.global x
.func apply(f: () -> Int) -> Int
    load f
    invoke
    vreturn
.end
.init
    const apply
    .lambda
        const y
        vreturn
    .end
    invoke
    store 0
    const .
    load 0
    setprop x
    return
.end
;--- b.s
.target wickit
.global y = seven
;=== a method, and a scope that is passed as an argument
;--- a.s
.target wickit
.global x
.template Reader
    .constructor
        .method read(scope)
            load scope
            getprop seven
            vreturn
        .end
        return
    .end
.end
.init
    new
    invokecon Reader
    getprop read
    const .
    invoke
    store 0
    const .
    load 0
    setprop x
    return
.end
;--- b.s
.target wickit
;=== a member sets a global of another
;--- a.s
.target wickit
.global x = 0
.func mention()
    const filler
    vreturn
.end
;--- b.s
.target wickit
.global filler
.init
    const .
    iconst 7
    setprop x
    return
.end
