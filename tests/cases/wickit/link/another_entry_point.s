; `--entry` keeps its function from `--gc`, which otherwise drops it.
;
; $ bcasm --run case.s --gc --entry n.go
; $ bcasm --run case.s --entry n.stop
; $ bcasm case.s --gc --map -

.target wickit

.func main()
    return
.end

.namespace n
    .func go() -> Int
        iconst 7
        vreturn
    .end
.end
