; A duplicate shows both places, though one is in an object.
;
; $ cp "$EXAMPLES"/wibble/linking/*.s .
; $ bcasm -c app.s list.s
; $ cp app.s twin.s
; $ bcasm app.bco list.bco twin.s
