; `--portable` has nothing to say about what `gen --portable` writes.
;
; $ bcasm gen --target wacc --portable --count 4 -o suite
; $ bcasm gen --target wacc --portable --traps --size 0 --count 21 -o suite
; $ bcasm gen --target wibble --portable --word-size 32 --count 4 -o suite
; $ bcasm gen --target wibble --portable --traps --size 0 --count 13 -o suite
; $ bcasm gen --target mwrt --word-size 32 --count 4 -o suite
; $ bcasm verify --portable -W error=not-portable -W no-falls-off-end suite/*.s
