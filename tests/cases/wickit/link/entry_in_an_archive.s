; Every command that runs can take its entry point from an archive.
;
; $ bcasm ar lib.s
; $ bcasm --run --entry go case.s lib.bca
; $ bcasm debug --entry go case.s lib.bca < commands

.target wickit

.func main()
    return
.end

;--- lib.s
.target wickit

.func go() -> Int
    iconst 7
    vreturn
.end

;--- commands
list
run
