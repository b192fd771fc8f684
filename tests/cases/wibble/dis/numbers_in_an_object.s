; A call by number in an object stays one, since a name would follow its function through a link.
; The placeholder of an import is no such number.
;
; $ bcasm -c lib.s && bcasm dis lib.bco | tee lib2.s
; $ bcasm --run case.s lib.bco
; $ bcasm --run case.s lib2.s --message-format short

.target wibble

.func first
    ld 1
    retn 1
.end

.func main stack=1
    ld call_both
    calln 0
    retn 0
.end

;--- lib.s
.target wibble

.func own_first
    ld 2
    retn 1
.end

.const imported, first

.func call_both stack=2
    ld 0
    calln 0
    sys io.write_int
    ldk imported
    calln 0
    sys io.write_int
    ld '\n'
    sys io.write_byte
    retn 0
.end
