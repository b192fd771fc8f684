; A wrong operand is explained.
;
; $ bcasm case.s

.target aplang

.method main()
;=== one register for two operands
    add i32, r0
;=== no type
    add r0, r1, r2
;=== a number as an operand
    add i32, r0, 1
;=== a register past the last
    load r256
;=== this outside a class
    load this
;=== an integer that needs a type
    const 3000000000
;=== a negative unsigned integer
    const -1: u8
;=== a string that is not UTF-8
    const "\xff"
;=== a register as a constant
    const r0, r1
;=== not on a float
    not f32
;=== too large a count
    pop 17
;=== too many spare bits
    nop spare=16
;=== an ambiguous overload
    call println
;=== an import with no parameters
    call elsewhere
;=== no such overload
    call println(i32, i32)
;=== a misspelt built-in method
    call String.lenght()
;=== an instance of a built-in class
    new String
;=== the wrong result type
    call getByte() -> i64
;=== a variable that looks like a register
    .var r1
;=== too many argument names
    .arg a
;===
.end
