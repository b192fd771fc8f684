; Constructors: a partial template, delegation to it, and a switch that chooses by arguments.
.target wickit

.template Animal partial
    .prop sound: String partial ; whatever extends `Animal` supplies this
    .constructor
        .method speak
            const host.println
            this
            getprop name
            const " says "
            add
            this
            getprop sound
            add
            invoke
            return
        .end
        return
    .end
.end

.template Dog parent=Animal
    .prop name: String
    .switch
        .case named(name: String)
            .var spare
            this
            load name
            setprop name
            this
            const "woof"
            setprop sound
            ; Extending runs nothing by itself, so run the parent's constructor on this object.
            this
            invokecon Animal
            store spare ; there is no `pop`
            return
        .end
        .case numbered(number: Int)
            this
            const "Dog "
            load number
            add
            invokecon Dog.named ; a case can be run by name
            return
        .end
    .end
.end

.func main()
    new
    const "Rex"
    invokecon Dog
    checktype Animal
    getprop speak
    invoke
    new
    iconst 9
    invokecon Dog
    getprop speak
    invoke
    return
.end
