; A first program. `.func` declares a static property and stores the function in it.
.target wickit

.func square(n: Int) -> Int
    load n
    dup
    mul
    vreturn
.end

.func main() -> Int
    .var result
    const host.println ; the function comes first, and its arguments follow
    const "Hello, Wickit!"
    invoke
    ; A call takes the whole stack, so `square` must be done before `println` is pushed.
    const square
    iconst 12
    invoke
    store result
    const host.println
    const "12 squared is "
    load result
    add ; a string appends the text form of any value
    invoke
    iconst 0 ; the exit status
    vreturn
.end
