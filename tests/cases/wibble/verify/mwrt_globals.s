; A global must be within the count in the header.
;
; $ bcasm case.s

.target mwrt

.header globals=1

.func main
    ldg 1
.end
