; A name is printed so that it parses.
;
; $ bcasm case.s
; $ bcasm dis case.opp

.target wickit

.func `a b`()
    const `a b`
    getprop `a b`
    return
.end

.func `x;y`()
    const `x;y`
    getprop `x;y`
    return
.end

.func `r1`()
    const `r1`
    getprop `r1`
    return
.end

.func `add`()
    const `add`
    getprop `add`
    return
.end

.func `é`()
    const `é`
    getprop `é`
    return
.end

.func `nan`()
    const `nan`
    getprop `nan`
    return
.end

.func `\``()
    const `\``
    getprop `\``
    return
.end
