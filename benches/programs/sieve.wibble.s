; As a person writes it: sieve.lua on a byte array, with tests at the ends of loops.
.target wibble

.equ SIZE, 50000

; Adds 1 to a local, and jumps back while it is below `limit`.
.macro count_up counter, limit, start
    ldl counter
    ld 1
    binary add
    dup
    stl counter
    ld limit
    binary lt
    if
    jump start
.endm

.func main
    .var is_candidate, found, rounds, n, multiple
    ld SIZE
    ld 0
    sys bytes.new
    stl is_candidate
round:
    ld 1
    stl n
fill:
    ldl is_candidate
    ldl n
    ld 1
    sys bytes.set
    count_up n, SIZE, fill

    ld 2
    stl n
candidate:
    ldl is_candidate
    ldl n
    sys bytes.get
    unary not
    if
    jump next
    ldl found
    ld 1
    binary add
    stl found
    ldl n
    stl multiple
    jump advance
strike:
    ldl is_candidate
    ldl multiple
    ld 0
    sys bytes.set
advance:
    ldl multiple
    ldl n
    binary add
    dup
    stl multiple
    ld SIZE
    binary lt
    if
    jump strike
next:
    count_up n, SIZE, candidate
    count_up rounds, 60, round

    ldl found
    retn 1
.end
