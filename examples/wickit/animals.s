; Constructors: a partial template, delegation to it, and a switch that chooses by arguments.
.target wickit
.include "macros.inc"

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
            set this, name, load name
            set this, sound, const "woof"
            ; Extending runs nothing by itself, so run the parent's constructor on this object.
            this
            invokecon Animal
            pop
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
    construct Dog, const "Rex"
    checktype Animal
    getprop speak
    invoke
    construct Dog, iconst 9
    getprop speak
    invoke
    return
.end
