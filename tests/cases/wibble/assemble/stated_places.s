; `index=` puts an entry in its place. The others fill the gaps, and empty entries the rest.
;
; $ bcasm --run case.s --map -

.target wibble

.func main
    ldc #0
    sys io.write
    ldc "literal\n"
    sys io.write
    retn 0
.end

.const first, "first\n" index=0
;=== a gap
.const last, "last" index=4
;=== the same index twice
.const last, "last" index=0
;=== past the limit
.const last, "last" index=65536
