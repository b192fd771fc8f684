; Adds up the numbers on standard input, one a line, and exits with the count of other lines.
.target wickit
.include "macros.inc"

.namespace tally
    .global sum: Long = 0
    .global skipped: Int = 0
    .func take(line: String)
        .var number
        call host.parseLong, load line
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
    call host.readLine
    store line
    load line
    gotoifnull done
    call tally.take, load line
    goto next
done:
    call host.println, const tally.sum
    const tally.skipped
    vreturn
.end
