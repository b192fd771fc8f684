; A pooled constant that goes straight to a field needs a reference that is a field.
;
; $ bcasm case.s

.target aplang

.global text: String

.method main()
    const text, "a"
    call main()
;=== past the end of the table
    .byte 0xf8, 200, 0
;=== a reference to a class
    .byte 0xf8, 0, 0
;===
.end
