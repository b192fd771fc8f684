; A help and its fix heed the operands of the line, so that the fixed line assembles.
;
; $ bcasm case.s --message-format json 2>&1 | sed 's/.*"fixes":\(.*\),"message":\(.*\),"offset".*/\2\n    \1/; s/"file":"case.s",//g'

;=== wibble: foreign words
.target wibble
.func main
    push 1
    push "text"
    pop x
    return 1
    exit 1
    loop
    io.write
    sys io.read
    sys io.write_string
    sys string.concat
.end
;=== wibble: variables, and an argument before a faulty call
.target wibble
.global g
.func main
    .var x
    ld 1
    call g, 1
    call main, x
    if x
    ret g
.end
;=== wacc
.target wacc
.func main
    .var x
    ldvar x, r0
    add r0, r1
    sub x, 1
    ret r0
.end
;=== esharp
.target esharp
.func main()
    call puts
    call io.println
    ret
.end
;=== wickit
.target wickit
.func main()
    const 5: long
    return true
.end
