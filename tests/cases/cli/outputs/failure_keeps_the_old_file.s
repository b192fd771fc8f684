; A command that fails says so, and leaves the old output and no other file. The limit on the size
; of a file stands in for a full disk.
;
; $ bcasm good.s bad.s -o out
; $ cat out
; $ bcasm good.s gone.s -o out
; $ cat out
; $ bcasm verify good.s bad.s good.s
; $ cat out
; $ trap '' XFSZ; ulimit -f 1; bcasm good.s -o out
; $ cat out
; $ ls -A

;--- good.s
.target wacc

.func main
    .rept 1000
        const r0, 1
    .endr
    ret r0
.end

;--- bad.s
.target wacc
.end

;--- out
old
