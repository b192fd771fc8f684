; The smallest frames.

.target wickit

.func main()
    const main
    invoke
    return
.end
