; `satisfies` with each sort of type.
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

.template Made
    .constructor named
        return
    .end
.end

.func main()
    null
    satisfies {}
    show ; false

    null
    satisfies Int | String?
    show ; true

    null
    satisfies generic(0)
    show ; true

    bconst 1
    satisfies Int
    show ; false

    new
    satisfies {a: Int?}
    show ; false

    const ""
    satisfies {length: Int, substring: () -> void}
    show ; true

    const host
    satisfies {println: () -> void}
    show ; true

    const main
    satisfies switch(() -> void)
    show ; false

    new
    dup
    const main
    setprop call
    satisfies (() -> Int) & switch(() -> void)
    show ; true

    new
    satisfies Made
    show ; false

    new
    invokecon Made.named
    satisfies Made
    show ; false

    new
    invokecon Made
    satisfies Made
    show ; true
    return
.end
