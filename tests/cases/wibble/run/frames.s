; Frames are limited by depth, and by a stated limit on memory.
;
; $ bcasm --run case.s -D FRAMES=100000
; $ bcasm --run case.s -D FRAMES=100001
; $ bcasm --run case.s -D FRAMES=5 --max-depth 5
; $ bcasm --run case.s -D FRAMES=6 --max-depth 5
; $ bcasm --run case.s -D FRAMES=50000 --max-memory 100000

.target wibble

.func main
    ld FRAMES - 2
    ld f
    calln 1
    retn 0
.end

.func f
    .arg n
    ldl n
    unary not
    if
    retn 0
    ldl n
    ld 1
    binary sub
    ld f
    calln 1
    retn 0
.end
