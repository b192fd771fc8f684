; A conditional takes one branch. The others may hold anything.
;
; $ bcasm --run case.s -DN
; $ bcasm --run case.s -D N=1+1
; $ bcasm case.s

.target wacc

.func main
    .ifndef N
        .error "no N"
    .elif N == 1
        .if 0
            not @ even " syntax
        .else
            print_int r0
        .endif
    .else
        print_bool r0
    .endif
    ret r0
.end
