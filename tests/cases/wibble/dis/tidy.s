; Tidy text has no widths, and writes literals in place. What a number may depend on stays.
;
; $ bcasm --run case.s -o case.mw
; $ cat case.mw | bcasm dis --tidy - | tee tidy.s
; $ bcasm --run tidy.s

.target wibble
.entry main bytes=2

.const text, "text\n" bytes=1
.const other, "other\n"

.func main bytes=3
    ldc text bytes=2
    sys io.write
    ld other
    sys io.write
    jump end bytes=2
end:
    retn 0
.end
