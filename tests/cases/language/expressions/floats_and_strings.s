; Floats take arithmetic, and strings can be joined and measured.
;
; $ bcasm --run case.s

.target wickit
.equ NAME, "caf" + "é"

.macro show values...
    .for value, values...
        const host.println
        const value
        invoke
    .endr
.endm

.func main()
;=== floats
    show 0.1 + 0.2, 1 / 4.0, 7.5 % 2, -(2 * 1.5), 1.5 < 2, 1.0 == 1, nan != nan, inf - 1
    show (1 / 3.0): Float
;=== strings
    show NAME + "s", len(NAME), len("") + 1, NAME == "café"
;=== mistakes
    show 1.0 / 0, 1e300 * 1e300, 1e-300 * 1e-300, 1.5 << 1, "a" + 1, "a" * 2.0, len(5)
    const 1e30 * 1e30: Float
;===
    return
.end
