; As a compiler emits it: sort.lua, put mechanically into the example compiler's style. Every value
; goes through a variable, and every loop tests at its top.
.target wibble

.equ SIZE, 4000
.equ PAGE, 64

.func quicksort
    .arg items, low, high
    .var middle, pivot, i, j, held
    ldl low
    ldl high
    binary ge
    unary not
    if
    jump end.1
    ld 0
    retn 1
end.1:
    ldl low
    ldl high
    binary add
    ld 2
    binary div
    stl middle
    ldl items
    ldl middle
    ld PAGE
    binary div
    lds
    ldl middle
    ld PAGE
    binary mod
    lds
    stl pivot
    ldl low
    stl i
    ldl high
    stl j
while.2:
    ldl j
    ldl i
    binary ge
    unary not
    if
    jump end.3
while.4:
    ldl items
    ldl i
    ld PAGE
    binary div
    lds
    ldl i
    ld PAGE
    binary mod
    lds
    ldl pivot
    binary lt
    unary not
    if
    jump end.5
    ldl i
    ld 1
    binary add
    stl i
    jump while.4
end.5:
while.6:
    ldl pivot
    ldl items
    ldl j
    ld PAGE
    binary div
    lds
    ldl j
    ld PAGE
    binary mod
    lds
    binary lt
    unary not
    if
    jump end.7
    ldl j
    ld 1
    binary sub
    stl j
    jump while.6
end.7:
    ldl j
    ldl i
    binary ge
    unary not
    if
    jump end.8
    ldl items
    ldl i
    ld PAGE
    binary div
    lds
    ldl i
    ld PAGE
    binary mod
    lds
    stl held
    ldl items
    ldl i
    ld PAGE
    binary div
    lds
    ldl i
    ld PAGE
    binary mod
    ldl items
    ldl j
    ld PAGE
    binary div
    lds
    ldl j
    ld PAGE
    binary mod
    lds
    sts
    ldl items
    ldl j
    ld PAGE
    binary div
    lds
    ldl j
    ld PAGE
    binary mod
    ldl held
    sts
    ldl i
    ld 1
    binary add
    stl i
    ldl j
    ld 1
    binary sub
    stl j
end.8:
    jump while.2
end.3:
    ldl items
    ldl low
    ldl j
    ld quicksort
    calln 3
    drop
    ldl items
    ldl i
    ldl high
    ld quicksort
    calln 3
    drop
    ld 0
    retn 1
.end

.func main
    .var items, i, seed, digest, round
    newnn PAGE, 0
    stl items
    ld 0
    stl i
while.1:
    ldl i
    ld PAGE
    binary lt
    unary not
    if
    jump end.2
    ldl items
    ldl i
    newnn PAGE, 0
    sts
    ldl i
    ld 1
    binary add
    stl i
    jump while.1
end.2:
    ld 1
    stl seed
    ld 0
    stl digest
    ld 0
    stl round
while.3:
    ldl round
    ld 70
    binary lt
    unary not
    if
    jump end.4
    ld 0
    stl i
while.5:
    ldl i
    ld SIZE
    binary lt
    unary not
    if
    jump end.6
    ldl seed
    ld 75
    binary mul
    ld 74
    binary add
    ld 65537
    binary mod
    stl seed
    ldl items
    ldl i
    ld PAGE
    binary div
    lds
    ldl i
    ld PAGE
    binary mod
    ldl seed
    sts
    ldl i
    ld 1
    binary add
    stl i
    jump while.5
end.6:
    ldl items
    ld 0
    ld SIZE
    ld 1
    binary sub
    ld quicksort
    calln 3
    drop
    ld 0
    stl i
while.7:
    ldl i
    ld SIZE
    binary lt
    unary not
    if
    jump end.8
    ldl digest
    ld 31
    binary mul
    ldl items
    ldl i
    ld PAGE
    binary div
    lds
    ldl i
    ld PAGE
    binary mod
    lds
    binary add
    ld 1000003
    binary mod
    stl digest
    ldl i
    ld 1
    binary add
    stl i
    jump while.7
end.8:
    ldl round
    ld 1
    binary add
    stl round
    jump while.3
end.4:
    ldl digest
    sys io.write_int
    ld '\n'
    sys io.write_byte
    retn 0
.end
