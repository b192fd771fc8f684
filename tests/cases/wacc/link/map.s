; The map lists what is kept and what `--gc` removes, in five columns.
;
; $ cp "$EXAMPLES"/wacc/linking/*.s .
; $ bcasm -c app.s
; $ bcasm app.bco counter.s --gc --map - -o out
