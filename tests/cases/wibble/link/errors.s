; A link error names its cause.
;
; $ bcasm app.s lib.s

;=== too many arguments
;--- lib.s
.target wibble

.func f
    retn 0
.end

;=== mixed word sizes
;--- lib.s
.target wibble word_size=32

.func f args=1
    retn 0
.end

;=== too many globals
;--- lib.s
.target wibble

.func f args=1
    ldg 54
    retn 0
.end

;===
;--- app.s
.target wibble

.func main
    ld 1
    ld f
    calln 1
    ldg 200
    retn 0
.end
