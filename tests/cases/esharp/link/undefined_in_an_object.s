; An undefined name shows its line even from an object.
;
; $ cp "$EXAMPLES"/esharp/linking/*.s .
; $ bcasm -c app.s
; $ bcasm --run app.bco
