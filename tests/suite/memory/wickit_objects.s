; Empty objects, in an array that grows.

.target wickit

.func main()
    .var all
    new
    invokecon Array
    store all
again:
    load all
    getprop push
    new
    invoke
    goto again
.end
