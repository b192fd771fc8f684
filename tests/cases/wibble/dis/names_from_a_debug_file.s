; A debug file has the profile, the word size, and which words were names. No flag is needed, and an
; edit changes nothing else.
;
; $ bcasm -g case.s -o program
; $ bcasm dis program | tee text.s
; $ bcasm --run program
; $ sed 's/^\.func main.*/&\nldc "a new string"\ndrop/' text.s > edited.s
; $ bcasm --run edited.s

;=== an indexed pool
.target wibble word_size=32

.func main stack=2
    ldc table
    ldsn 2
    calln 0
    ld table
    ldsn 1
    sys io.write
    ldk indirect
    calln 0
    retn 2
.end
;=== a flat pool
.target mwrt word_size=32

.func main stack=3
    ldc main
    drop
    ldc #0
    ldc table
    ldsn 2
    binary add
    calln 0
    ldc table
    ldsn 0
    retn 2
.end
;===

.frozen table
    .slot 4, "text\n", answer
.end

.const indirect, answer

.func answer
    ld 42
    retn 1
.end
