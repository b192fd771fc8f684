; A name that a tool would misread is refused, with the way out if there is one.
;
; $ bcasm case.s -o "it's" --depfile -
; $ bcasm case.s -o "it's" --depfile - --depfile-for make
; $ bcasm case.s -o a=b --depfile -
; $ bcasm case.s -o 1% --depfile -
; $ bcasm case.s -o 1% --depfile - --depfile-for make
; $ bcasm case.s -o 1% --depfile - --depfile-for ninja
; $ bcasm case.s -o 'a;b' --depfile -

.target wacc

.func main
    ret r0
.end
