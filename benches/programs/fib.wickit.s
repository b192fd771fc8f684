; Prints fib(32), computed by plain recursion.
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
