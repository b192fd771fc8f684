; Adds up the squares of 1, 2 and 3 in an object. Every format has this program: see docs/formats.md.
.target aplang

.class Total
    .field sum: i32
.end

.method square(n: i32) -> i32
    mul i32, n, n
    return
.end

.method main() -> i32
    .var total, i, sum
    new Total
    store total
    const i, 3
again:
    load total
    dup
    get Total.sum
    load i
    call square
    add i32
    put Total.sum
    const 1
    sub i32, i, i, stack
    load i
    ifne again

    load total
    get sum, Total.sum
    const 10
    lt i32, sum, stack
    ifne done
    const "large"
    call println(String)
done:
    load sum
    call println(i32)
    return sum
.end
