; An `if` before a macro of several instructions gets a warning, since it guards only the first.
;
; $ bcasm case.s

.target wibble

.macro one
    nop
.endm

.macro two
    one
    one
.endm

.macro either yes, no
    jump yes
    jump no
.endm

.macro guarded
    ld 1
    if
    one
    one
.endm

.func main
    ld 1
    if
    two
    ld 1
    if
    one
    one
    guarded
    ld 1
    if
    either done, done
done:
    retn 0
.end
