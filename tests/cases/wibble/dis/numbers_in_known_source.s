; A number that source wrote in place of a name keeps its entry, though a debug file or an object
; shows it as a number. Other numbers get no comment.
;
; $ bcasm -g case.s -o out.mw && bcasm dis out.mw | tee named.s
; $ sed '/^.target/r added.txt' named.s | bcasm --run -
; $ bcasm -c case.s && bcasm dis case.bco | sed '/^.target/r added.txt' | bcasm --run -

.target wibble

.func main
    ldc dog
    stl 0
    ldl 0
    ldsn 0
    sys io.write
    ldl 0
    ldsn 1
    retn 1
.end

.frozen dog
    .slot 5, 3
.end

.const name, "dog\n"

;--- added.txt
.const added, "added\n"
