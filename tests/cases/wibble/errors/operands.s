; A wrong operand is explained.
;
; $ bcasm case.s

.target wibble

.func main
;=== no operand
    ld
;=== a misspelt operator
    binary ad
;=== an operator that is missing
    binary le
;=== an operator as an instruction
    add
;=== a native function with no module
    sys write
;=== a misspelt native function
    sys io.wirte
;=== a misspelt local
    .var count
    ldl cuont
;=== an argument after a variable
    .var x
    .arg y
;=== a local past the last
    ldl 255
;=== a global past the last
    ldg 255
;=== too many slots
    newnn 65, 0
;=== too wide a varint
    ld 1 bytes=11
;=== more than 64 bits
    ld 1 << 64
;=== a misspelt function
    ld mian
;===
.end
