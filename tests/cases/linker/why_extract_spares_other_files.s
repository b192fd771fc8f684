; After a failed link, `--why-extract` replaces neither an input nor what an earlier link wrote.
;
; $ echo kept > out && echo kept > case.waccc && echo kept > out.bcd
; $ bcasm case.s -o out --why-extract ./out 2>&1 | grep ^error
; $ bcasm case.s --why-extract case.waccc 2>&1 | grep ^error
; $ bcasm case.s -g -o out --why-extract out.bcd 2>&1 | grep ^error
; $ bcasm case.s --map out --why-extract out 2>&1 | grep ^error
; $ bcasm case.s --why-extract case.s 2>&1 | grep ^error
; $ cat out case.waccc out.bcd
; $ bcasm case.s --map - --why-extract - 2> errors

.target wacc
.func main
    call r0, missing
    ret r0
.end
