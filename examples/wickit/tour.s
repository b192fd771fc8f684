; Adds up the squares of 1, 2 and 3 in an object. Every format has this program: see docs/formats.md.
.target wickit

.func square(n: Int) -> Int
    load n
    dup
    mul
    vreturn
.end

.func main() -> Int
    .var total, i, term, sum
    new
    store total
    load total
    iconst 0
    setprop sum
    iconst 3
    store i
again:
    const square
    load i
    invoke
    store term ; a call takes the whole stack, so it comes before the object is pushed
    load total
    dup
    getprop sum
    load term
    add
    setprop sum
    load i
    dec
    dup
    store i
    iconst 0
    grt
    gotoif again

    load total
    getprop sum
    dup
    store sum
    iconst 10
    lst
    gotoif done
    const host.println
    const "large"
    invoke
done:
    const host.println
    load sum
    invoke
    load sum
    vreturn
.end
