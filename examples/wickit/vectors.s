; Objects: a template whose constructor gives each object its methods and an operator.
.target wickit

.template Vector
    .prop x: Int
    .prop y: Int
    .constructor (x: Int, y: Int)
        this
        load x
        setprop x
        this
        load y
        setprop y
        ; `add` calls this property of its left operand.
        .method `operator+`(other)
            new
            this
            getprop x
            load other
            getprop x
            add
            this
            getprop y
            load other
            getprop y
            add
            invokecon Vector
            vreturn
        .end
        ; `println` calls this one.
        .method toString
            const "("
            this
            getprop x
            add
            const ", "
            add
            this
            getprop y
            add
            const ")"
            add
            vreturn
        .end
        return
    .end
.end

.func main()
    .var a, b, describe
    new
    iconst 1
    iconst 2
    invokecon Vector
    store a
    new
    iconst 30
    iconst 40
    invokecon Vector
    store b
    const host.println
    load a
    load b
    add ; unlike a call, an operator leaves the rest of the stack alone
    invoke
    ; A method that is read from an object stays bound to it.
    load b
    getprop toString
    store describe
    load describe
    invoke
    store b
    const host.println
    load b
    invoke
    return
.end
