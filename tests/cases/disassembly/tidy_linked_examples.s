; The tidy text of a linked program reads like its sources, and runs as the program does.
;
;=== WACC
; $ bcasm "$EXAMPLES"/wacc/linking/app.s "$EXAMPLES"/wacc/linking/counter.s -g -o out
;=== E#
; $ bcasm "$EXAMPLES"/esharp/linking/app.s "$EXAMPLES"/esharp/linking/geometry.s -o out
;=== APLang
; $ bcasm "$EXAMPLES"/aplang/linking/shapes.s "$EXAMPLES"/aplang/linking/app.s -o out
;=== Wickit
; $ bcasm "$EXAMPLES"/wickit/linking/text.s "$EXAMPLES"/wickit/linking/app.s -o out
;===
; $ bcasm dis --tidy out -o tidy.s && cat tidy.s
; $ bcasm --run tidy.s
