; A type with several arguments is one argument of a macro.
;
; $ bcasm --run case.s

.target wickit

.contract Pair<A, B>
.end

.macro test type
    const host.println
    iconst 1
    satisfies type
    invoke
.endm

.macro test_array element
    test Array<element>
.endm

.func main()
;=== types
    test Pair<Int, Int>
    .for type, Pair<Int, Array<Int>>?, Pair<Pair<Int, Int>, Int> & String
        test type
        test_array type
    .endr
;=== a comparison needs its spaces
    .equ a, 1
    iconst a<2
;===
    return
.end
