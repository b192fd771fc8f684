; Each visibility, a header and declarations.
.target wickit
.header major=1 minor=2 time=3 checksum=4

.local maths.hidden
.namespace maths
    .global secret: Int = 6 private
    .global hidden: Int = 0
.end

.func main()
    .var quotient
    const host.println
    const "hello"
    invoke
    const maths.divide
    const maths.secret
    const maths.hidden
    invoke
    store quotient
    return
.end
