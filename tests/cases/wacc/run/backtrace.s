; A trap in a source has a backtrace, which leaves comments out.
;
; $ bcasm --run case.s

.target wacc

.func main
    print_int r0
    call r0, f
    ret r0
.end

.func f
    mod r0, r0, r0 ; oops
    ret r0
.end
