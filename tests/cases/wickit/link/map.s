; The map lists what is kept and what `--gc` removes, in five columns.
;
; $ cp "$EXAMPLES"/wickit/linking/*.s .
; $ bcasm -c app.s
; $ bcasm text.s app.bco --gc --map - -o out
