; Of 20,000 objects, garbage is reclaimed and live data is limited.
;
; $ bcasm --run case.s --max-memory 100000

.target wickit

.func main()
    iconst 20000
    store 0
again:
    new
    store 2
    load 2
;=== each points at itself
    load 2
;=== each points at the one before
    load 1
;===
    setprop next
    load 2
    store 1
    load 0
    dec
    dup
    store 0
    iconst 0
    grt
    gotoif again
    return
.end
