; `--gc` keeps what is named, even by a type. With `--partial` it keeps every export too.
;
; $ bcasm --gc case.s
; $ bcasm dis case.esbin
; $ bcasm --gc --partial case.s
; $ bcasm dis case.esbin

.target esharp

.class Base
    .field x: function(named)
.end

.class Gone
.end

.class Kept parent=Base
    .func Kept#used
        ret
    .end
    .func Kept#gone
        ret
    .end
.end

.func named
    ret
.end

.func hidden
    ldc "gone"
    ret
.end

.local hidden
.global gone: i8

.func main
    call Kept#used
    ret
.end
