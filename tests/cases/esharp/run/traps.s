; A trap keeps the output so far, and exits with 70.
;
; $ bcasm --run case.s

.target esharp

.func main
    ldc 5
    call host.print
;=== a zero divisor
    ldc 1
    ldc 0
    div i32
;=== a string as a number
    ldc "a"
    cast dyn, i32
;=== a number as an array
    ldc 1
    cast dyn, [u8]
;=== an object as data
    ldc bytes(): A
    cast dyn, data(A)
;=== printing an array
    ldc [1]: [i16]
    call host.println
;===
    ret
.end
