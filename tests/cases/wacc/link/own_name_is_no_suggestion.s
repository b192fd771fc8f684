; A class cannot be its own parent, so its name is not offered for a parent that is undefined.
;
; $ bcasm case.s

.target wacc

.class Doubler parent=Counter
.end

.func main
    newobj r0, Doubles
    ret r0
.end
