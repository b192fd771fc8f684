; Every macro of the library for Wickit.
;
; $ bcasm --run case.s -I "$EXAMPLES"/wickit

.target wickit
.include "macros.inc"
.include "macros.inc"

.template Point
    .constructor (x: Int, y: Int)
        set this, x, load x
        set this, y, load y
        return
    .end
.end

; Prints the numbers below `limit`, but skips 1 and stops at 4.
.macro count_to limit
    loop numbers, i, 0, iconst limit
    jump_if equ, load i, iconst 1, numbers
    jump_if equ, load i, iconst 4, numbers.done
    call host.print, load i
    endloop numbers
    call host.println, const "."
.endm

.func main()
    .var i, spare
    count_to 0
    count_to 3
    count_to 9
    construct Point, iconst 3, iconst -4
    getprop y
    store spare
    null
    null
    pop
    pop
    blconst_true
    gotoifnot done
    call host.println, load spare
    blconst_false
    gotoifnot done
    call host.println, const "not reached"
done:
    return
.end
