; A class can have 1,024 ancestors, and no more.
;
; $ bcasm case.s -D ANCESTORS=1024
; $ bcasm case.s -D ANCESTORS=1025 --message-format short

.target wacc

.class C0
.end

.rept ANCESTORS, above
    .private own
    .equ own, above + 1
    .class `C\{own}` parent=`C\{above}`
    .end
.endr

.func main
    ret r0
.end
