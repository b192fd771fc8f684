; A stated stack must suffice, and a function that is never called is checked too.
;
; $ bcasm case.s

.target wibble

;=== too small
.func main stack=1
    ld 1
    dup
    retn 0
.end

;=== never called
.func main
    retn 0
.end

.func f
    retn 1
.end
