; A string that is joined to itself, and printed. It is longer as UTF-8.

.target wickit

.func main()
    .var text
    const "€€€€€"
    store text
again:
    load text
    dup
    add
    store text
    const host.println
    load text
    invoke
    goto again
.end
