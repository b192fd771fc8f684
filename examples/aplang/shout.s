; Copies its input to its output in capitals, then says how much it read.
.target aplang

.equ CASE, 'a' - 'A'

.method capital(byte: i32) -> i32
    const 'a'
    sub i32, byte, stack
    const 26
    lt u32 ; unsigned, so whatever is below 'a' counts as large
    ifeq unchanged
    const CASE
    sub i32, byte, byte, stack
unchanged:
    return byte
.end

.method main()
    .var count
    const count, 0: i64
next:
    call getByte
    dup
    iflt done ; -1 is the end of the input
    call capital
    call putByte
    const 1: i64
    add i64, count, count, stack
    jump next
done:
    pop
    const "-"
    load count
    call String.repeat(i64)
    call println(String)
    load count
    call str(i64)
    const " bytes"
    call String.concat
    call println(String)
.end
