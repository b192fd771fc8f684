; In a small heap, each few objects cost a collection, and each collection looks at 5,000 static
; properties. The 27,000 instructions alone would fit the lower limit.
;
; $ bcasm --run case.s --max-memory 400 --max-steps 31000
; $ bcasm --run case.s --max-memory 400 --max-steps 1000000

.target wickit

.rept 5000, N
    .global `s\{N}`
.endr

.func main()
    .var object
    iconst 3000
again:
    new
    store object
    new
    store object
    dec
    dup
    iconst 0
    grt
    gotoif again
    return
.end
