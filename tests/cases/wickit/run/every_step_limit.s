; Each limit stops at its own instruction, also inside what the VM runs as one operation, and a
; type test costs its steps each time.
;
; $ for n in $(seq 90 109) 196 197 198; do bcasm --run case.s --max-steps $n 2>&1 | grep -o 'position.*' || echo ends; done | xargs

.target wickit

.contract Point
    .prop x: Int
.end

.func main()
    .var point, array, n
    new
    store point
    load point
    iconst 0
    setprop x
    new
    invokecon Array
    store array
    iconst 0
    store n
test:
    load n
    iconst 9
    lst
    gotoif true
    iconst 0
    goto known
true:
    iconst 1
known:
    iconst 0
    equ
    gotoif done
    load point
    checktype Point
    store point
    load array
    getprop push
    load n
    invoke
    load n
    inc
    store n
    goto test
done:
    return
.end
