; A duplicate shows both places, though one is in an object.
;
; $ cp "$EXAMPLES"/esharp/linking/*.s .
; $ bcasm -c app.s geometry.s
; $ cp app.s twin.s
; $ bcasm app.bco geometry.bco twin.s
