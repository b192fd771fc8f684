; As a compiler emits it: lists.lua, put mechanically into the example compiler's style. Every value
; goes through a variable, and every loop tests at its top.
.target wibble

; The slots of an object.
.equ VALUE, 0
.equ NEXT, 1

.func insert
    .arg list, value
    .var after
    ldl list
    ldsn NEXT
    stl after
while.1:
    ldl after
    ld 0
    binary eq
    unary not
    unary not
    if
    jump end.2
    ldl after
    ldsn VALUE
    ldl value
    binary lt
    unary not
    if
    jump end.2
    ldl after
    stl list
    ldl list
    ldsn NEXT
    stl after
    jump while.1
end.2:
    ldl list
    ldl value
    ldl after
    newnn 2, 2
    stsn NEXT
    ld 0
    retn 1
.end

.func reverse_and_increment
    .arg list
    .var result
    ld 0
    stl result
while.1:
    ldl list
    ld 0
    binary eq
    unary not
    unary not
    if
    jump end.2
    ldl list
    ldsn VALUE
    ld 1
    binary add
    ldl result
    newnn 2, 2
    stl result
    ldl list
    ldsn NEXT
    stl list
    jump while.1
end.2:
    ldl result
    retn 1
.end

.func main
    .var seed, digest, round, list, i
    ld 1
    stl seed
    ld 0
    stl digest
    ld 0
    stl round
while.1:
    ldl round
    ld 60
    binary lt
    unary not
    if
    jump end.2
    ld -1
    ld 0
    newnn 2, 2
    stl list
    ld 0
    stl i
while.3:
    ldl i
    ld 300
    binary lt
    unary not
    if
    jump end.4
    ldl seed
    ld 75
    binary mul
    ld 74
    binary add
    ld 65537
    binary mod
    stl seed
    ldl list
    ldl seed
    ld insert
    calln 2
    drop
    ldl i
    ld 1
    binary add
    stl i
    jump while.3
end.4:
    ld 0
    stl i
while.5:
    ldl i
    ld 40
    binary lt
    unary not
    if
    jump end.6
    ldl list
    ld reverse_and_increment
    calln 1
    stl list
    ldl i
    ld 1
    binary add
    stl i
    jump while.5
end.6:
while.7:
    ldl list
    ld 0
    binary eq
    unary not
    unary not
    if
    jump end.8
    ldl digest
    ld 31
    binary mul
    ldl list
    ldsn VALUE
    binary add
    ld 1000003
    binary mod
    stl digest
    ldl list
    ldsn NEXT
    stl list
    jump while.7
end.8:
    ldl round
    ld 1
    binary add
    stl round
    jump while.1
end.2:
    ldl digest
    sys io.write_int
    ld '\n'
    sys io.write_byte
    retn 0
.end
