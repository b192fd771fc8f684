; One call can get different numbers of results.
;
; $ bcasm --run case.s

.target wibble

.func main stack=20
    .var n
again:
    ldl n
    ld some
    calln 1
    ldl n
    ld 1
    binary add
    dup
    stl n
    ld 6
    binary lt
    if
    jump again
    retn 6
.end

.func some
    .arg n
    ldl n
    dup
    dup
    ld 3
    binary mod
    ret
.end
