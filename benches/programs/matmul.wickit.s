; As a person writes it: matmul.lua, with sums kept on the stack and tests at the ends of loops.
.target wickit

.equ SIZE, 60

.type Matrix = Array<Array<Int>>

; Adds one to a local, and jumps back while it is below a limit.
.macro next counter, limit, label
    load counter
    inc
    store counter
    load counter
    iconst limit
    lst
    gotoif label
.endm

.func new_matrix(seed: Int) -> Matrix
    .var matrix, row, i, j
    new
    invokecon Array
    store matrix
    iconst 1
    store i
each_row:
    new
    invokecon Array
    store row
    iconst 1
    store j
each_column:
    load row
    getprop push
    load i
    load j
    mul
    load seed
    mul
    load i
    dup
    mul
    add
    load j
    add
    iconst 1009
    mod
    invoke
    next j, SIZE + 1, each_column
    load matrix
    getprop push
    load row
    invoke
    next i, SIZE + 1, each_row
    load matrix
    vreturn
.end

.func multiply(left: Matrix, right: Matrix, product: Matrix)
    .var left_row, product_row, i, j, k
    iconst 0
    store i
each_row:
    load left
    load i
    index
    store left_row
    load product
    load i
    index
    store product_row
    iconst 0
    store j
each_column:
    load product_row
    getprop `operator[]=`
    load j
    iconst 0 ; the sum
    iconst 0
    store k
each_term:
    load left_row
    load k
    index
    load right
    load k
    index
    load j
    index
    mul
    add
    next k, SIZE, each_term
    iconst 1009
    mod
    invoke
    next j, SIZE, each_column
    next i, SIZE, each_row
    return
.end

.func main()
    .var left, right, spare, round, i, j
    const new_matrix
    iconst 3
    invoke
    store left
    const new_matrix
    iconst 7
    invoke
    store right
    const new_matrix
    iconst 0
    invoke
    store spare

    iconst 0
    store round
each_round:
    const multiply
    load left
    load right
    load spare
    invoke
    const multiply
    load spare
    load right
    load left
    invoke
    next round, 25, each_round

    const host.println
    iconst 0 ; the digest
    iconst 0
    store i
each_row:
    iconst 0
    store j
each_column:
    iconst 31
    mul
    load left
    load i
    index
    load j
    index
    add
    const 1000003
    mod
    next j, SIZE, each_column
    next i, SIZE, each_row
    invoke
    return
.end
