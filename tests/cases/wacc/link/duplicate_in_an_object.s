; A duplicate shows both places, though one is in an object.
;
; $ cp "$EXAMPLES"/wacc/linking/*.s .
; $ bcasm -c app.s counter.s
; $ cp app.s twin.s
; $ bcasm app.bco counter.bco twin.s
