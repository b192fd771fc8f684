; As a compiler emits it: sort.lua, put mechanically into the example compiler's style. Every
; argument goes through a local, and every loop tests at its top.
.target wickit

.func quicksort(items: Array<Int>, low: Int, high: Int)
    .var pivot, i, j, held
    load low
    load high
    gte
    gotoif true.2
    iconst 0
    goto end.3
true.2:
    iconst 1
end.3:
    iconst 0
    equ
    gotoif end.1
    return
end.1:
    load items
    load low
    load high
    add
    const 2
    div
    index
    store pivot
    load low
    store i
    load high
    store j
while.4:
    load i
    load j
    lte
    gotoif true.6
    iconst 0
    goto end.7
true.6:
    iconst 1
end.7:
    iconst 0
    equ
    gotoif end.5
while.8:
    load items
    load i
    index
    load pivot
    lst
    gotoif true.10
    iconst 0
    goto end.11
true.10:
    iconst 1
end.11:
    iconst 0
    equ
    gotoif end.9
    load i
    const 1
    add
    store i
    goto while.8
end.9:
while.12:
    load items
    load j
    index
    load pivot
    grt
    gotoif true.14
    iconst 0
    goto end.15
true.14:
    iconst 1
end.15:
    iconst 0
    equ
    gotoif end.13
    load j
    const 1
    sub
    store j
    goto while.12
end.13:
    load i
    load j
    lte
    gotoif true.17
    iconst 0
    goto end.18
true.17:
    iconst 1
end.18:
    iconst 0
    equ
    gotoif end.16
    load items
    load i
    index
    store held
    load items
    store 7
    load i
    store 8
    load items
    load j
    index
    store 9
    load 7
    getprop `operator[]=`
    load 8
    load 9
    invoke
    load items
    store 7
    load j
    store 8
    load held
    store 9
    load 7
    getprop `operator[]=`
    load 8
    load 9
    invoke
    load i
    const 1
    add
    store i
    load j
    const 1
    sub
    store j
end.16:
    goto while.4
end.5:
    load items
    store 7
    load low
    store 8
    load j
    store 9
    const quicksort
    load 7
    load 8
    load 9
    invoke
    load items
    store 7
    load i
    store 8
    load high
    store 9
    const quicksort
    load 7
    load 8
    load 9
    invoke
    return
.end

.func main()
    .var items, seed, digest, round, i
    new
    invokecon Array
    store items
while.1:
    load items
    getprop length
    const 4000
    lst
    gotoif true.3
    iconst 0
    goto end.4
true.3:
    iconst 1
end.4:
    iconst 0
    equ
    gotoif end.2
    load items
    store 5
    const 0
    store 6
    load 5
    getprop push
    load 6
    invoke
    goto while.1
end.2:
    const 1
    store seed
    const 0
    store digest
    const 0
    store round
while.5:
    load round
    const 70
    lst
    gotoif true.7
    iconst 0
    goto end.8
true.7:
    iconst 1
end.8:
    iconst 0
    equ
    gotoif end.6
    const 0
    store i
while.9:
    load i
    const 4000
    lst
    gotoif true.11
    iconst 0
    goto end.12
true.11:
    iconst 1
end.12:
    iconst 0
    equ
    gotoif end.10
    load seed
    const 75
    mul
    const 74
    add
    const 65537
    mod
    store seed
    load items
    store 5
    load i
    store 6
    load seed
    store 7
    load 5
    getprop `operator[]=`
    load 6
    load 7
    invoke
    load i
    const 1
    add
    store i
    goto while.9
end.10:
    load items
    store 5
    const 0
    store 6
    const 4000
    const 1
    sub
    store 7
    const quicksort
    load 5
    load 6
    load 7
    invoke
    const 0
    store i
while.13:
    load i
    const 4000
    lst
    gotoif true.15
    iconst 0
    goto end.16
true.15:
    iconst 1
end.16:
    iconst 0
    equ
    gotoif end.14
    load digest
    const 31
    mul
    load items
    load i
    index
    add
    const 1000003
    mod
    store digest
    load i
    const 1
    add
    store i
    goto while.13
end.14:
    load round
    const 1
    add
    store round
    goto while.5
end.6:
    load digest
    store 5
    const host.println
    load 5
    invoke
    return
.end
