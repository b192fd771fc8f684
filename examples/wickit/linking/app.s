; Initialisers run in link order, so the library comes first: bcasm --run text.s app.s
.target wickit

.namespace text
    .global title: String?
.end

.init
    .var framed
    const text.framed
    const "linked"
    invoke
    store framed
    const text
    load framed
    setprop title
    return
.end

.func main()
    const host.println
    const text.title
    invoke
    return
.end
