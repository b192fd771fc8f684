; The main program. Link it with geometry.s.
.target esharp

; A declaration lets this file be verified alone, and the linker checks it against the definition.
.declare geometry.square_area(side: i64) -> i64

; geometry.s has a `helper` too. Each file sees its own.
.local helper

.func helper(area: i64)
    ldc "area: "
    call host.print
    push i64, area
    call host.println
    ret
.end

.func main()
    ldc 12: i64
    call geometry.square_area
    call helper
    ret
.end
