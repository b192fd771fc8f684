; A failed assertion shows its message, or else its condition.
;
; $ bcasm case.s

.target wacc

.func main
;=== true
    .assert 2 > 1
;=== false
    .assert 1 > 2
    .assert 0, "why"
;===
    ret r0
.end
