; As a person writes it: strings.lua, with the built-in `+`, `[]` and `toInt`.
.target wickit

.func hash(text: String, seed: Int) -> Int
    .var i
    iconst 0
    store i
    goto test
each_unit:
    load text
    load i
    index
    getprop toInt
    invoke
    load seed
    iconst 31
    mul
    add
    const 1000003
    mod
    store seed
    load i
    inc
    store i
test:
    load i
    load text
    getprop length
    lst
    gotoif each_unit
    load seed
    vreturn
.end

.func main()
    .var digest, length, n, text
    iconst 0
    store digest
    iconst 0
    store length
    iconst 1
    store n
each_string:
    const "item "
    load n
    add
    const " of the list"
    add
    store text
    const hash
    load text
    load digest
    invoke
    store digest
    load length
    load text
    getprop length
    addeq
    store length
    load n
    inc
    dup
    store n
    const 100000
    lte
    gotoif each_string

    const host.println
    load digest
    invoke
    const host.println
    load length
    invoke
    return
.end
