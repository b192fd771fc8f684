; Correct initialisers get no warning, although each of these mentions a property that is set later.
;
; $ bcasm --run case.s later.s -W error

.target wickit

.func main()
    const host.println
    const a
    invoke
    return
.end

;=== a function that is stored and not called
.global a = read
.func read()
    const b
    vreturn
.end
;=== a cache
.global a
.func fill()
    const a
    gotoifnonnull done
    const .
    iconst 1
    setprop a
done:
    return
.end
.init
    const fill
    invoke
    const fill
    invoke
    return
.end
;=== a list that starts as null
.global a
.init
    new
    dup
    store 0
    const a
    setprop next
    const .
    load 0
    setprop a
    return
.end
;=== one of two functions is called
.global a = 1
.func choose(f: () -> void, g: () -> void)
    load f
    invoke
    return
.end
.init
    const choose
    .lambda
        return
    .end
    .lambda
        const b
        vreturn
    .end
    invoke
    return
.end
;=== an object's property has the same name
.global a
.init
    new
    dup
    iconst 2
    setprop b
    getprop b
    store 0
    const .
    load 0
    setprop a
    return
.end
;===
;--- later.s
.target wickit
.global b = 5
