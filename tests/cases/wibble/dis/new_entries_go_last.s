; Once a number is in doubt, a new entry goes after all the old ones, wherever the edit puts it.
;
; $ bcasm case.s -o out.mw && bcasm dis out.mw | sed '/^.target/a .const added, "new"' > edited.s
; $ bcasm --run edited.s --map -

.target wibble

.func main
    ldc dog
    ldsn 0
    sys io.write
    ldc "!\n"
    sys io.write
    retn 0
.end

.frozen dog
    .slot "dog"
.end
