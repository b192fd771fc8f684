; A native function pays for its work.
;
; $ bcasm --run case.s --max-steps 10000

.target wibble

.func main
    ld 100_000
    ld 7
    sys bytes.new
    sys bigint.to_string
    retn 0
.end
