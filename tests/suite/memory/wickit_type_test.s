; A type that grows without end.

.target wickit

.contract Grow<T>
    .prop next: Grow<Array<T>>
.end

.func main()
    new
    dup
    dup
    setprop next
    satisfies Grow<Int>
    return
.end
