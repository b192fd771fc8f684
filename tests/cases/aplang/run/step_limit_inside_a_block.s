; A step limit stops at the exact instruction, in a loop whose instructions are merged and copied.
;
; $ for n in 0 4 9 12 14 17 20 23 24; do bcasm --run case.s --max-steps $n 2>&1 | head -n 3; done

.target aplang

.method main()
    .var n
    const n, 0
again:
    load n
    const 1
    lt i32
    conv i8 -> i32
    ifeq done
    load n
    load n
    call println(i32)
    const 1
    add i32
    store n
    jump again
done:
    const 7
    load n
    const 1
    sub i32
    div i32
    pop
.end
