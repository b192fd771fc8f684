; A name that the likely reader gets right is accepted with a warning, which `-W error` spares.
;
; $ MAKELEVEL=1 bcasm case.s -o plain --depfile -
; $ MAKELEVEL=1 bcasm case.s -o "it's" --depfile - -W error
; $ MAKELEVEL=1 bcasm case.s -o 'a[1]' --depfile -
; $ MAKELEVEL=1 bcasm case.s -o a=b --depfile -
; $ bcasm case.s -o 'a[1]' --depfile - --depfile-only
; $ bcasm -c case.s -o 'b[1]' --depfile b.d -W error=depfile-name
; $ ls

.target wacc

.func main
    ret r0
.end
