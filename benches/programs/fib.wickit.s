; As a person writes it: fib.lua, with the first result kept in a local across the second call.
.target wickit

.func fib(n: Int) -> Int
    .var first
    load n
    iconst 2
    lst
    gotoif small
    const fib
    load n
    dec
    invoke
    store first
    const fib
    load n
    iconst 2
    sub
    invoke
    load first
    add
    vreturn
small:
    load n
    vreturn
.end

.func main()
    .var result
    const fib
    iconst 32
    invoke
    store result
    const host.println
    load result
    invoke
    return
.end
