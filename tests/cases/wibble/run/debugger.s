; The debugger stops at `break`, shows locals, globals and objects, and goes on.
;
; $ bcasm debug case.s < commands 2>&1

.target wibble

.func main
    .var pair
    ld 5
    newnn 2, 1
    stl pair
    ld 99
    break
    ldg 1
    retn 2
.end

;--- commands
run
print
print g1
print @0
continue
