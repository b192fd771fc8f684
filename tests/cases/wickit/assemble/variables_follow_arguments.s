; Variables come after all arguments, named or not.
;
; $ bcasm --run case.s

.target wickit

; Prints the value on the stack, which must be empty before a call.
.macro show
    store 99
    const host.println
    load 99
    invoke
.endm

.func pick(Int, Int) -> Int
    .arg a
    .var t
    load a
    store t
    load 1
    load 2
    sub
    vreturn
.end

.func main()
    const pick
    iconst 3
    iconst 10
    invoke
    show ; 7
    return
.end
