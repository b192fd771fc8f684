; Once a read has failed, every later read fails.
;
; $ printf ' +1\n-2 3 \351' | bcasm --run case.s
; $ printf '1 -99999999999999999999 3 x' | bcasm --run case.s
; $ printf '%s' '- 1' | bcasm --run case.s

.target wacc

.func main
    .rept 3
        read_int r0
        println_int r0
    .endr
    read_char r0
    print_int r0
    ret r0
.end
