; A finished file links, since it holds its names.
;
; $ cp "$EXAMPLES"/esharp/linking/*.s .
; $ bcasm --partial geometry.s -o lib.bin
; $ bcasm --run app.s lib.bin
