; Adds up the squares of 1, 2 and 3. Every format has this program: see docs/formats.md.
; E# has no branch and makes no objects, so the assembler repeats the loop's body instead.
.target esharp

.func square(n: i32) -> i32
    push i32, n
    push i32, n
    mul i32
    vret i32
.end

.func main() -> i32
    ldc 0
    .rept 3, i
        ldc i + 1
        call square
        add i32
    .endr
    pop sum

    push i32, sum
    call host.println
    push i32, sum
    vret i32
.end
