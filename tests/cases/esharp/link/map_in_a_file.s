; The map of a link of sources can go to a file.
;
; $ cp "$EXAMPLES"/esharp/linking/*.s .
; $ bcasm app.s geometry.s --gc --map app.map
; $ cat app.map
