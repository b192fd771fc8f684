; A finished file links, since it holds its names.
;
; $ cp "$EXAMPLES"/aplang/linking/*.s .
; $ bcasm --partial shapes.s -o lib.bin
; $ bcasm --run lib.bin app.s
