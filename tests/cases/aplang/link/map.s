; The map lists what is kept and what `--gc` removes, in five columns.
;
; $ cp "$EXAMPLES"/aplang/linking/*.s .
; $ bcasm -c app.s
; $ bcasm shapes.s app.bco --gc --map - -o out
