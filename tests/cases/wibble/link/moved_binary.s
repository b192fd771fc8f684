; A finished file that moves gets a warning if its code may follow an index that it holds in data.
;
; $ bcasm case.s -o case.mw
; $ bcasm --run case.mw lib.s
; $ bcasm lib.s case.mw -o moved.mw

.target wibble

.frozen table
    .slot "hello\n", 3
.end

.func main
    ldc table
;=== a reference
    ldsn 0
    sys io.write
;=== an integer
    ldsn 1
    sys io.write_int
;===
    retn 0
.end

;--- lib.s
.target wibble
.const greeting, "lib\n"
