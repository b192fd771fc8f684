; No new form is a way round the limits.
;
; $ bcasm case.s --message-format short

.target wacc

.macro double depth, text
    .if depth > 0
;=== a list of items
        .for half, 1, 2
            double depth - 1, (text, text)
        .endr
;=== a placeholder
        double depth - 1, "\{text}\{text}\{text}\{text}\{text}\{text}\{text}\{text}\{text}\{text}"
;=== joined strings
        .private longer
        .equ longer, text + text
        double depth - 1, longer
;=== an alias
        .alias longer, (text, text, text, text, text, text, text, text, text, text, text, text)
        double depth - 1, longer
;===
    .endif
.endm

double 40, "abc"
