; As a person writes it: trees.lua, with results kept on the stack.
.target wibble

.equ LEFT, 0
.equ RIGHT, 1

.func build
    .arg depth
    ldl depth
    if
    jump branch
    newnn 2, 0
    retn 1
branch:
    ldl depth
    ld 1
    binary sub
    dup
    stl depth
    ld build
    calln 1
    ldl depth
    ld build
    calln 1
    newnn 2, 2
    retn 1
.end

.func count
    .arg tree
    ld 1
    ldl tree
    ldsn LEFT
    unary not
    if
    retn 1
    ldl tree
    ldsn LEFT
    ld count
    calln 1
    binary add
    ldl tree
    ldsn RIGHT
    ld count
    calln 1
    binary add
    retn 1
.end

.func main
    .var lasting, rounds_left
    ld 14
    ld build
    calln 1
    stl lasting
    ld 40
    stl rounds_left

    ; The total stays on the stack.
    ld 0
round:
    ld 12
    ld build
    calln 1
    ld count
    calln 1
    binary add
    ldl rounds_left
    ld 1
    binary sub
    dup
    stl rounds_left
    if
    jump round

    ldl lasting
    ld count
    calln 1
    retn 2
.end
