; A duplicate shows both places, though one is in an object.
;
; $ cp "$EXAMPLES"/aplang/linking/*.s .
; $ bcasm -c shapes.s app.s
; $ cp app.s twin.s
; $ bcasm shapes.bco app.bco twin.s
