; A type test goes through 100,000 objects, however many aliases lie between two of them.
;
; $ bcasm --run case.s -D LENGTH=100000
; $ bcasm --run case.s -D LENGTH=100001

.target wickit

.type List = {next: Rest?}
.type Rest = List

.func main()
    .var list, left
    const LENGTH
again:
    new
    dup
    load list
    setprop next
    store list
    dec
    dup
    iconst 0
    grt
    gotoif again
    store left

    const host.println
    load list
    satisfies List
    invoke
    return
.end
