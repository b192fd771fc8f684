; A static property that will not start with the value that its line suggests gets a warning.
;
; $ bcasm --run case.s

.target wickit

.func main()
    const host.println
    const "ran"
    invoke
    return
.end

;=== a number under an alias
.global wrong: Id? = 5
.global right: Id = (5: Long)
.global also_right: Count = 5
.type Id = Wide
.type Wide = Long
.type Count = Int
;=== an initialiser that leaves out the stores
.header init=#start
.code start
    return
.end
;=== an initialiser that calls them
.header init=#start
.code start
    const #.init
    invoke
    return
.end
