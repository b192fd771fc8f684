; Misuse of a value traps.
;
; $ bcasm --run case.s

.target wickit

.namespace n
.end

.template T
.end

.template P partial
    .prop x partial
.end

.switch s
    .case one(Int)
        return
    .end
.end

.func main()
;=== no this
    this
;=== a branch on a number
    iconst 1
    gotoif end
end:
;=== a new property of a namespace
    const n
    null
    setprop x
;=== a property of host
    const host
    null
    setprop print
;=== a property of a string
    const ""
    null
    setprop x
;=== objects with no equality
    new
    new
    equ
;=== an operator with no result
    new
    dup
    .lambda
        return
    .end
    setprop `operator~`
    not
;=== truthy with no Bool
    new
    dup
    .lambda
        null
        vreturn
    .end
    setprop truthy
    gotoiftruthy end
end:
;=== toString with no String
    new
    dup
    .lambda
        iconst 1
        vreturn
    .end
    setprop toString
    store 99
    const host.println
    load 99
    invoke
;=== too few arguments for host
    const host.print
    invoke
;=== too many arguments for a template
    new
    null
    invokecon T
;=== constructing null
    null
    invokecon T
;=== a partial property left unset
    new
    invokecon P
;=== no case fits
    new
    lconst 1
    invokecon s
;=== popping an empty array
    new
    invokecon Array
    getprop pop
    invoke
;=== an index past a string
    const "ab"
    iconst 2
    index
;=== a substring that ends before it starts
    const "ab"
    getprop substring
    iconst 2
    iconst 1
    invoke
;=== a failed checktype
    lconst 1
    checktype (Int | String)?
;=== a message with a control character
    const host.fail
    const "a\eb"
    invoke
;===
    return
.end
