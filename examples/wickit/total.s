; Adds up the numbers on standard input, one a line, and exits with the count of other lines.
.target wickit

.namespace tally
    .global sum: Long = 0
    .global skipped: Int = 0
    .func take(line: String)
        .var number
        const host.parseLong
        load line
        invoke
        store number
        load number
        gotoifnull skip
        const tally ; a static property is set through its scope, and read by its path
        const tally.sum
        load number
        add
        setprop sum
        return
    skip:
        const tally
        const tally.skipped
        inc
        setprop skipped
        return
    .end
.end

.func main() -> Int
    .var line
next:
    const host.readLine
    invoke
    store line
    load line
    gotoifnull done
    const tally.take
    load line
    invoke
    goto next
done:
    const host.println
    const tally.sum
    invoke
    const tally.skipped
    vreturn
.end
