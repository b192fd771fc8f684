; A static property that only `getprop` or `setprop` reaches is looked for in archives. Access
; levels do not apply, and a name that is found nowhere is no error until the code runs.
;
; $ bcasm ar other.s count.s inner.s root.s -o lib.bca
; $ bcasm --run case.s lib.bca
; $ bcasm -c case.s && bcasm --run case.bco lib.bca --gc
; $ bcasm case.s --partial && bcasm --run case.opp lib.bca

.target wickit

.func main()
    .var scope
    const .
    iconst 1
    setprop flag
    const u
    store scope
    load scope
    iconst 9
    setprop count
    const host.println
    const u
    getprop inner
    getprop text
    invoke
    return
.end

.func never()
    const u
    getprop missing
    vreturn
.end

;--- other.s
.target wickit
.namespace u
    .global other
.end

;--- count.s
.target wickit
.namespace u
    .global count = 4
.end

;--- inner.s
.target wickit
.namespace u
    .namespace inner
        .global text = "found" private
    .end
.end

;--- root.s
.target wickit
.global flag
