; Names that this file does not define are left to the linker: here `push`, `print_all`, `pushed`
; and `title` come from list.s.
.target wibble

.func main
    .var list, n
    ldc title
    sys io.write
again:
    ldl n
    ld 1
    binary add
    stl n
    ldl list
    ldl n
    ld show
    calln 1
    ld push
    calln 2
    stl list
    ldl n
    ld 4
    binary lt
    if
    jump again
    ldl list
    ld print_all
    calln 1
    ldg pushed
    retn 1
.end

; list.s has a `show` too, but keeps it to itself.
.func show
    .arg n
    ldl n
    dup
    binary mul
    retn 1
.end
