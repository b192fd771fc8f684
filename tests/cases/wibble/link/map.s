; The map lists what is kept and what `--gc` removes, in five columns.
;
; $ cp "$EXAMPLES"/wibble/linking/*.s .
; $ bcasm -c app.s
; $ bcasm app.bco list.s --gc --map - -o out
