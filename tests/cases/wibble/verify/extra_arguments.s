; A literal call that passes more arguments than its function names gets a warning.
;
; $ bcasm -g case.s
; $ bcasm -c case.s -W no-extra-arguments && bcasm case.bco -o linked.mw --message-format short
; $ bcasm dis case.mw > again.s && bcasm again.s -W error

.target wibble

.func with_variable
    .arg a
    .var b
    retn 0
.end

.func with_number
    .arg a
    ldl 1
    retn 1
.end

.func stated args=2
    .arg a
    .var b
    retn 0
.end

.func main
    ld 1
    ld with_variable
    calln 1
    ld 1
    ld 2
    ld with_variable
    calln 2
    ld 1
    ld 2
    ld stated
    calln 2
    ld 1
    ld 2
    ld 2
    ld with_number
    call
    retn 0
.end
