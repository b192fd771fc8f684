; Sources, objects and finished files give the same bytes, with `--gc` or without. An archive runs
; too.
;
; $ cp "$EXAMPLES"/wickit/linking/*.s .
; $ bcasm -c text.s app.s
; $ bcasm --partial text.s
; $ bcasm --partial app.s
; $ bcasm --run text.s app.s -o sources.opp
; $ bcasm text.bco app.bco -o - | cmp - sources.opp
; $ bcasm text.opp app.opp -o - | cmp - sources.opp
; $ bcasm dis sources.opp | grep rule:
; $ bcasm --run --gc text.s app.s -o sources.opp
; $ bcasm --gc text.bco app.bco -o - | cmp - sources.opp
; $ bcasm --gc text.opp app.opp -o - | cmp - sources.opp
; $ bcasm dis sources.opp | grep rule:
; $ bcasm ar text.s
; $ bcasm --run app.s text.bca
