; A habit from another language, or a character from a word processor, is named.
;
; $ bcasm case.s

.target wacc

.func main
;=== a line after #
    # note
;=== a comment after #
    ret r0 # note
;=== a comment after //
    ret r0 // it's so
;=== curly quotes
    ldstr r0, “hi”
;=== a no-break space
    ret r0
;=== a typographic dash
    const r0, −1
;=== single quotes
    ldstr r0, 'text'
;===
    ret r0
.end
