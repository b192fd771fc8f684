; A help that names one definite change comes with a fix, unless the text is not at that place.
;
; $ bcasm case.s --message-format json 2>&1 | sed 's/.*"fixes":\(.*\),"message".*/\1/'

;=== a misspelt instruction, label, attribute and function
.target wacc
.func main arg=0
    rett r0
top:
    jmp tpo
    call r0, mian
.end
;=== a name that a verifier looks up
.target esharp
.func main
    call mian
    ret
.end
;=== a name beside a signature
.target aplang
.method main()
    call mian()
.end
;=== another language's comment, a pasted dash and a label without its colon
.target wacc
.func main
    ret r0 // done
    const r0, −1
finished
.end
;=== none in a macro or for an alias
.target wacc
.macro leave
    rett r0
.endm
.func main
.alias there, tpo
top:
    leave
    jmp there
.end
