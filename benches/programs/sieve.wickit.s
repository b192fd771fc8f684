; As a person writes it: sieve.lua on an array of `Bool`, with tests at the ends of loops.
.target wickit

.equ SIZE, 50000

.func main()
    .var is_candidate, found, rounds, n, multiple
    new
    invokecon Array
    store is_candidate
grow:
    load is_candidate
    getprop push
    blconst_false
    invoke
    load is_candidate
    getprop length
    const SIZE
    lst
    gotoif grow

    iconst 0
    store found
    iconst 60
    store rounds
round:
    iconst 1
    store n
fill:
    load is_candidate
    getprop `operator[]=`
    load n
    blconst_true
    invoke
    load n
    inc
    dup
    store n
    const SIZE
    lst
    gotoif fill

    iconst 2
    store n
candidate:
    load is_candidate
    load n
    index
    lnot
    gotoif next
    load found
    inc
    store found
    load n
    store multiple
    goto advance
strike:
    load is_candidate
    getprop `operator[]=`
    load multiple
    blconst_false
    invoke
advance:
    load multiple
    load n
    add
    dup
    store multiple
    const SIZE
    lst
    gotoif strike
next:
    load n
    inc
    dup
    store n
    const SIZE
    lst
    gotoif candidate

    load rounds
    dec
    dup
    store rounds
    iconst 0
    grt
    gotoif round

    const host.println
    load found
    invoke
    return
.end
