; A linked list of numbers. The empty list is 0.
.target wibble

.equ REST, 0
.equ VALUE, 1

.global pushed
.const title, "squares, last first:\n"

.func push
    .arg list, value
    ldg pushed
    ld 1
    binary add
    stg pushed
    ldl list
    ldl value
    newnn 2, 2
    retn 1
.end

; Nothing calls this, so --gc drops it and its string.
.func first
    .arg list
    ldl list
    if
    jump found
    ldc "the list is empty\n"
    sys io.write
    ld 1
    sys io.exit
found:
    ldl list
    ldsn VALUE
    retn 1
.end

.func print_all
    .arg list
again:
    ldl list
    unary not
    if
    retn 0
    ldl list
    ldsn VALUE
    ld show
    calln 1
    ldl list
    ldsn REST
    stl list
    jump again
.end

.local show

.func show
    .arg value
    ldl value
    sys io.write_int
    ldc "\n"
    sys io.write
    retn 0
.end
