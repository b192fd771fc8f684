; By default there are 2 GiB. An array that is never touched takes none of the computer's.
;
; $ bcasm --run case.s -D 'BYTES=(2 << 30) - 4096'
; $ bcasm --run case.s -D 'BYTES=2 << 30'

.target wacc

.func main
    newarray r0, 4, BYTES / 4
    ret r0
.end
