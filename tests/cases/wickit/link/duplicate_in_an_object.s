; A duplicate shows both places, though one is in an object.
;
; $ cp "$EXAMPLES"/wickit/linking/*.s .
; $ bcasm -c text.s app.s
; $ cp app.s twin.s
; $ bcasm text.bco app.bco twin.s
