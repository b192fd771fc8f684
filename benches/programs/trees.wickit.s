; As a person writes it: trees.lua, with a template for the nodes.
.target wickit

.template Tree
    .prop left: Tree?
    .prop right: Tree?
    .constructor (left: Tree?, right: Tree?)
        this
        load left
        setprop left
        this
        load right
        setprop right
        return
    .end
.end

.func build(depth: Int) -> Tree
    .var left, right
    load depth
    iconst 0
    equ
    gotoif join ; a leaf keeps `null` in both locals
    const build
    load depth
    dec
    invoke
    store left
    const build
    load depth
    dec
    invoke
    store right
join:
    new
    load left
    load right
    invokecon Tree
    vreturn
.end

.func count(tree: Tree) -> Int
    .var in_left
    load tree
    getprop left
    gotoifnonnull inner
    iconst 1
    vreturn
inner:
    const count
    load tree
    getprop left
    invoke
    store in_left
    const count
    load tree
    getprop right
    invoke
    load in_left
    add
    inc
    vreturn
.end

.func main()
    .var lasting, total, rounds, tree
    const build
    iconst 14
    invoke
    store lasting

    iconst 0
    store total
    iconst 40
    store rounds
round:
    const build
    iconst 12
    invoke
    store tree
    const count
    load tree
    invoke
    load total
    add
    store total
    load rounds
    dec
    dup
    store rounds
    iconst 0
    grt
    gotoif round

    const host.println
    load total
    invoke
    const count
    load lasting
    invoke
    store total
    const host.println
    load total
    invoke
    return
.end
