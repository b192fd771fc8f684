; A branch goes the way that its comparison says, through any conversions and negations in between.
; Each line has a digit for `lt`, `le`, `gt`, `ge` and `cmp`, and then one for each of them negated.
;
; $ bcasm --run case.s

.target aplang

.macro print_whether jump_if
    jump_if yes
    const 0
    jump print
yes:
    const 1
print:
    call print(i32)
.endm

.for type, i32, u32, i64, f32, f64
    .method `order_\{type}`(a: type, b: type)
        .for operator, lt, le, gt, ge, cmp
            operator type, a, b
            conv i8 -> i32
            print_whether ifgt
        .endr
        const " "
        call print(String)
        .for operator, lt, le, gt, ge, cmp
            operator type, a, b
            not bool
            print_whether ifne
        .endr
        call println()
    .end
.endr

.method is_multiple_of_four(n: i32)
    const 4
    rem i32, n, stack
    print_whether ifeq
.end

; A 32-bit counter wraps, though its bound has 64 bits.
.method count_past_the_top(bound: i64)
    .var counter
    const counter, 0x7ffffffe
again:
    load counter
    call println(i32)
    load counter
    iflt done
    const 1
    add i32, counter, counter, stack
    load counter
    conv i32 -> i64
    lt i64, stack, bound
    ifne again
done:
.end

.macro order type, left, right
    const left: type
    const right: type
    call `order_\{type}`
.endm

.method main()
    order i32, -1, 1
    order u32, 0xffffffff, 1
    order i64, 5, 5
    order f32, -0.0, 0.0
    order f64, nan, 1.0

    .for n, -8, -7, 0, 6, 12
        const n
        call is_multiple_of_four
    .endr
    call println()

    const 0x100000000: i64
    call count_past_the_top
.end
