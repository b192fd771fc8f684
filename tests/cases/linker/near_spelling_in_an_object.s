; A near spelling is suggested when the source is gone.
;
; $ cp "$EXAMPLES"/wacc/linking/*.s .
; $ sed s/tick,/tikc,/ app.s > typo.s
; $ bcasm -c typo.s counter.s
; $ rm typo.s
; $ bcasm typo.bco counter.bco
