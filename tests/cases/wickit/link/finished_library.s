; A finished file links, since it holds its names.
;
; $ cp "$EXAMPLES"/wickit/linking/*.s .
; $ bcasm --partial text.s -o lib.bin
; $ bcasm --run lib.bin app.s
