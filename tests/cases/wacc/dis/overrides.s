; Each override comes back.
;
; $ bcasm case.s
; $ bcasm dis case.waccc

.target wacc

.noplaceholder

.class A size=9
    .field x offset=1
.end

.class P
    .field y
.end

.class Q parent=P standalone
.end

.entry f

.func f vars=3 regs=7
    ret r0
.end

.func main
    ret r0
.end
