; The map lists what is kept and what `--gc` removes, in five columns.
;
; $ cp "$EXAMPLES"/esharp/linking/*.s .
; $ bcasm -c app.s
; $ bcasm app.bco geometry.s --gc --map - -o out
