; The word size is stated, and only `--portable` makes a portable program.
;
; $ bcasm gen --target wibble --seed 1 --word-size 32 -o narrow.s
; $ head -n 1 narrow.s
; $ bcasm gen --target wibble --seed 1 --portable | bcasm verify --portable -
; $ bcasm gen --target wibble --seed 1 -o any.s
; $ bcasm verify --portable any.s 2> errors
