; As a person writes it: matmul.lua, with sums kept on the stack and tests at the ends of loops.
.target wibble

.equ SIZE, 60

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

.func new_matrix
    .arg seed
    .var matrix, cells, i, j
    newnn SIZE, 0
    stl matrix
    ld 1
    stl i
row:
    ldl matrix
    ldl i
    ld 1
    binary sub
    newnn SIZE, 0
    dup
    stl cells
    sts
    ld 1
    stl j
cell:
    ldl cells
    ldl j
    ld 1
    binary sub
    ldl j
    ldl seed
    binary mul
    ldl i
    binary add
    ldl i
    binary mul
    ldl j
    binary add
    ld 1009
    binary mod
    sts
    count_up j, SIZE + 1, cell
    count_up i, SIZE + 1, row
    ldl matrix
    retn 1
.end

.func multiply
    .arg left, right, product
    .var left_row, product_row, i, j, k
row:
    ldl left
    ldl i
    lds
    stl left_row
    ldl product
    ldl i
    lds
    stl product_row
    ld 0
    stl j
cell:
    ldl product_row
    ldl j
    ld 0
    dup
    stl k
term:
    ldl left_row
    ldl k
    lds
    ldl right
    ldl k
    lds
    ldl j
    lds
    binary mul
    binary add
    count_up k, SIZE, term
    ld 1009
    binary mod
    sts
    count_up j, SIZE, cell
    count_up i, SIZE, row
    retn 0
.end

.func main
    .var left, right, spare, rounds, i, j
    ld 3
    ld new_matrix
    calln 1
    stl left
    ld 7
    ld new_matrix
    calln 1
    stl right
    ld 0
    ld new_matrix
    calln 1
    stl spare
round:
    ldl left
    ldl right
    ldl spare
    ld multiply
    calln 3
    ldl spare
    ldl right
    ldl left
    ld multiply
    calln 3
    count_up rounds, 25, round

    ; The digest stays on the stack.
    ld 0
row:
    ld 0
    stl j
cell:
    ld 31
    binary mul
    ldl left
    ldl i
    lds
    ldl j
    lds
    binary add
    ld 1000003
    binary mod
    count_up j, SIZE, cell
    count_up i, SIZE, row
    retn 1
.end
