; An integer must fit the word.
;
; $ bcasm case.s

.target wibble word_size=32

.func main
    ld 1 << 32
.end
