; A store stays in the initialiser if code before it may look at its property, here through a call.
; Other stores become declarations.
;
; $ bcasm case.s late.s -W no-init-order -o out.opp && bcasm dis --tidy out.opp -o tidy.s && cat tidy.s
; $ bcasm --run out.opp
; $ bcasm --run tidy.s -W no-init-order

.target wickit

.func peek()
    const host.println
    const late.seen
    invoke
    return
.end

.init
    const .
    getprop peek wide
    invoke
    return
.end

;--- late.s
.target wickit

.namespace late
    .global seen: Int = 1
    .global long: Long? = 2
    .global other: Long = (3: Int)
    .global small: Byte = -4
    .global letter: Char = 'x'
    .global flag = true
    .global copy = late.long
.end

.func main()
    const peek
    invoke
    const host.println
    const late.copy
    invoke
    return
.end
